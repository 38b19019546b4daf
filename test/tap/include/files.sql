-- A tiny file of each benchmark format, in a variable.
\set ctt `cat test/fixtures/formats/tiny.ctt`
\set exam `cat test/fixtures/formats/tiny.exam`
\set stu `cat test/fixtures/formats/tiny.stu`
\set tim2002 `cat test/fixtures/formats/tiny-2002.tim`
\set tim2007 `cat test/fixtures/formats/tiny-2007.tim`
