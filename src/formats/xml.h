/*
 * As much of XML as a workbook's parts have, tag by tag and in place. The server's own parser is
 * optional, takes many times a sheet's size outside any cap, and is deaf to a cancel.
 */
#ifndef GASCHED_XML_H
#define GASCHED_XML_H

#include "engine/host.h"

#define MAX_ATTRIBUTES 64

/* Starts as {.rest = text}. Names lose their prefixes. */
typedef struct {
    char *rest;
    int depth; /* of the current element; the root has 1 */
    const char *name;
    bool is_empty; /* <name/> */
    struct {
        const char *name, *value;
    } attributes[MAX_ATTRIBUTES];
    int n_attributes;
} Xml;

/* Moves to the next element, however deep, within the one at this depth. False at that one's end.
 */
bool xml_next(Xml *xml, int within);

bool xml_is(const Xml *xml, const char *name);

/* Of the current element, or "". */
const char *xml_attribute(const Xml *xml, const char *name);
bool xml_flag(const Xml *xml, const char *name);

/* Moves past the current element, and returns its text. */
char *xml_text(Xml *xml);

#endif
