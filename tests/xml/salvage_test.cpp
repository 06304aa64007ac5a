// Salvage, at every cut and on every target. tests/edit/salvage_test.py has its properties.
#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "tests/xml/transcript.hpp"

namespace xsift::xml::testing {
namespace {

TEST(Salvage, MendsTheStructureAlikeAtEveryCut) {
  struct Salvaged {
    std::string input, messages, markup;
  };
  const std::vector<Salvaged> cases{
      {"<a><b>x<c k='", "(a;(b;'x'))", "<a><b>x</b></a>"},
      {"<a><![CDATA[x]", "(a;'x]')", "<a><![CDATA[x]]]></a>"},
      {"<a>x<!-- <b/>", "(a;'x')", "<a>x</a>"},
      {"<a><?p <b/>", "(a;)", "<a></a>"},
      {"<a><b><c>x</a>", "(a;(b;(c;'x')))", "<a><b><c>x</c></b></a>"},
      {"<a>]]</b>></a>", "(a;']]>')", "<a>]]&gt;</a>"},
      {"<a><b></b></b><c></b></a>", "(a;(b;)(c;))", "<a><b></b><c></c></a>"},
      {"<a><b k='&lt;&<c/></a>", "(a;'<b k='<&'(c;))", "<a>&lt;b k='&lt;&amp;<c/></a>"},
      {"<a><!--<![CDATA[x]]>--y</a>", "(a;'<!--x--y')", "<a>&lt;!--<![CDATA[x]]>--y</a>"},
      {"<a>x<?xml version='1.0'?>y</a>", "(a;'xy')", "<a>xy</a>"},
      {"me>x</name></e><e/>", "(e;)", "<e/>"},
      {"<!DOCTYPE a [<!ENTITY e '<b>x'>]><a>&e;y</a>", "(a;(b;'x')'y')", "<a><b>x</b>y</a>"},
  };
  Script script;
  script.record_all = true;
  script.options.salvage = true;
  for (const Salvaged& one : cases)
    EXPECT_EQ(agreed_transcript(one.input, script), (Transcript{one.messages, one.markup, ""})) << one.input;
}

}  // namespace
}  // namespace xsift::xml::testing
