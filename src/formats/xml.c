#include "formats/xml.h"

#include <stdlib.h>
#include <string.h>

#include "engine/arithmetic.h"
#include "formats/decode.h"
#include "formats/zip.h"

#define SPACES " \t\r\n"

static _Noreturn void fail_xml(void)
{
    fail_damaged("a part is cut short, or is not XML");
}

static bool starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

/* Not strstr(), which the sanitizers let measure the whole text at each call. */
static char *past(char *text, const char *end)
{
    for (; *text != *end || !starts_with(text, end); text++) {
        if (!*text)
            fail_xml();
        if ((uintptr_t)text % 65536 == 0)
            host_poll();
    }
    return text + strlen(end);
}

/* Moves past a reference such as &amp; or &#233;, none of which is shorter than its character. */
static uint32_t take_reference(char **text)
{
    static const char *const names[] = {"&amp;", "&lt;", "&gt;", "&quot;", "&apos;"};
    for (int i = 0; i < COUNT_OF(names); i++) {
        if (starts_with(*text, names[i])) {
            *text += strlen(names[i]);
            return (uint32_t) "&<>\"'"[i];
        }
    }
    if ((*text)[1] != '#')
        fail_xml();
    bool is_hex = (*text)[2] == 'x';
    unsigned long character = strtoul(*text + 2 + is_hex, text, is_hex ? 16 : 10);
    if (*(*text)++ != ';' || !character || character > 0x10FFFF)
        fail_xml();
    return (uint32_t)character;
}

/* Copies up to the character `end`, at which it leaves the text. Returns the end of the copy. */
static char *copy_plain(char **text, char *out, char end)
{
    while (**text != end) {
        if (!**text)
            fail_xml();
        if (**text == '&')
            out = put_utf8(out, take_reference(text));
        else
            *out++ = *(*text)++;
        if ((uintptr_t)out % 65536 == 0)
            host_poll();
    }
    return out;
}

static const char *without_prefix(const char *name)
{
    const char *colon = strchr(name, ':');
    return colon ? colon + 1 : name;
}

static char *read_attribute(Xml *xml, char *name)
{
    char *name_end = name + strcspn(name, SPACES "=<>"), *at = name_end + strspn(name_end, SPACES);
    if (*at++ != '=')
        fail_xml();
    at += strspn(at, SPACES);
    char quote = *at++, *value = at;
    if (quote != '"' && quote != '\'')
        fail_xml();
    *name_end = '\0';
    *copy_plain(&at, value, quote) = '\0';
    if (!starts_with(name, "xmlns")) {
        if (xml->n_attributes == MAX_ATTRIBUTES)
            fail_xml();
        xml->attributes[xml->n_attributes].name = without_prefix(name);
        xml->attributes[xml->n_attributes++].value = value;
    }
    return at + 1;
}

static void read_tag(Xml *xml, char *name)
{
    char *name_end = name + strcspn(name, SPACES "/>"), *at = name_end;
    xml->n_attributes = 0;
    for (at += strspn(at, SPACES); *at != '/' && *at != '>'; at += strspn(at, SPACES)) {
        at = read_attribute(xml, at);
        host_poll();
    }
    xml->is_empty = *at == '/';
    xml->rest = past(at, ">");
    *name_end = '\0';
    xml->name = without_prefix(name);
    xml->depth++;
}

bool xml_next(Xml *xml, int within)
{
    xml->depth -= xml->is_empty;
    xml->is_empty = false;
    while (xml->depth >= within) {
        char *tag = past(xml->rest, "<");
        host_poll();
        if (*tag == '/') {
            xml->rest = past(tag, ">");
            xml->depth--;
        } else if (*tag == '?') {
            xml->rest = past(tag, "?>");
        } else if (*tag != '!') {
            read_tag(xml, tag);
            return true;
        } else if (starts_with(tag, "!--") || starts_with(tag, "![CDATA[")) {
            xml->rest = past(tag, tag[1] == '-' ? "-->" : "]]>");
        } else {
            fail_damaged("a part has a DOCTYPE");
        }
    }
    return false;
}

bool xml_is(const Xml *xml, const char *name)
{
    return strcmp(xml->name, name) == 0;
}

const char *xml_attribute(const Xml *xml, const char *name)
{
    for (int i = 0; i < xml->n_attributes; i++)
        if (strcmp(xml->attributes[i].name, name) == 0)
            return xml->attributes[i].value;
    return "";
}

bool xml_flag(const Xml *xml, const char *name)
{
    const char *value = xml_attribute(xml, name);
    return strcmp(value, "1") == 0 || strcmp(value, "true") == 0;
}

char *xml_text(Xml *xml)
{
    /* It starts over the tag's last character, so that even <name/> has room for the zero. */
    char *text = xml->rest - 1, *out = text;
    for (bool has_ended = xml->is_empty; !has_ended; host_poll()) {
        out = copy_plain(&xml->rest, out, '<');
        if (starts_with(xml->rest, "<![CDATA[")) {
            const char *start = xml->rest + strlen("<![CDATA[");
            xml->rest = past(xml->rest, "]]>");
            size_t length = (size_t)(xml->rest - start) - strlen("]]>");
            out = (char *)memmove(out, start, length) + length;
        } else {
            has_ended = xml->rest[1] == '/';
            if (!has_ended && !starts_with(xml->rest, "<!--"))
                fail_xml();
            xml->rest = past(xml->rest, has_ended ? ">" : "-->");
        }
    }
    *out = '\0';
    xml->is_empty = true;
    return text;
}
