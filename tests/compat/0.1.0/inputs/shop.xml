<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE shop [<!ENTITY co "Austen &amp; Co"><!ATTLIST book id ID #IMPLIED stock CDATA "1">]>
<shop city="Bath" xmlns:x="urn:x">
  <!-- spring list -->
  <?sort by="title"?>
  <book id="b1" date="2019-05-01"><title xml:lang="en">Emma</title><by>&co;</by><price>8</price></book>
  <book id="b2" date="2021-11-30" stock="0"><title>Göd, "Omens"</title><by>Pratchett</by><by>Gaiman</by><price>1.2E1</price></book>
  <book id="b3" date="2020-02-02"><title><![CDATA[=A<B]]></title><by>Kipling</by><price>30</price><x:note>a <i>used</i> copy</x:note></book>
  <order book="b2" n="2"/>
  <order book="b1" n="5"/>
</shop>
