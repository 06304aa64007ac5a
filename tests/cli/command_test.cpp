// The real command, run by a shell.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "tests/support/case.hpp"

namespace xsift::test {
namespace {

class Command : public testing::Test {
 protected:
  Command() {
    folder_.write("a.xml", "<r><a k='1'>x&amp;</a><b/><a k='2'>y</a><!--c--><?p d?></r>");
    folder_.write("b.xml", "<r><a k='3'>z</a></r>");
    folder_.write("bad.xml", "<r><a k='4'>w</a>\n<b></c></r>");
    folder_.write("ns.xml", "<r xmlns='u'><a>1</a></r>");
    folder_.write("queries", "# a comment\r\n\r\nkeys\t//@k\r\n  //b\r\n");
  }

  void check(const std::vector<Case>& cases) const { check_cases(folder_, cases); }

  ScratchFolder folder_;
};

TEST_F(Command, PrintsResultsInEachForm) {
  check({
      {"xsift //a a.xml", 0, "<a k='1'>x&amp;</a>\n<a k='2'>y</a>\n"},
      {"xsift -t //a < a.xml", 0, "x&\ny\n"},
      {"xsift //@k a.xml - a.xml < b.xml", 0, "1\n2\n3\n1\n2\n"},
      {"xsift '//a/text()' a.xml", 0, "x&\ny\n"},
      {"xsift '//comment() | //processing-instruction()' a.xml", 0, "<!--c-->\n<?p d?>\n"},
      {"xsift -t '//comment() | //processing-instruction()' a.xml", 0, "c\nd\n"},
      {"xsift 'count(//a)' a.xml b.xml", 0, "2\n1\n"},
      {"xsift -0 //@k a.xml | tr '\\0' ,", 0, "1,2,"},
      {"xsift //a a.xml -t0 | tr '\\0' ,", 0, "x&,y,"},
      {"xsift -H //@k b.xml - < b.xml", 0, "b.xml:3\n(standard input):3\n"},
      {"xsift //z a.xml", 1, ""},
      {"xsift //z", 1, ""},
      {"cp b.xml ./-t; cp b.xml '[b]'; xsift -- //@k -t '[b]'", 0, "3\n3\n"},
  });
}

TEST_F(Command, FindsNothingInAFlwrThatGivesOnlyFalse) {
  check({
      {"xsift 'if (//q) then true() else false()' a.xml", 1, "false\n"},
      {"xsift 'for $a in //a return $a/@k = 7' a.xml b.xml", 1, "false\nfalse\nfalse\n"},
      {"xsift 'for $a in //a return $a/@k = 1' a.xml", 0, "true\nfalse\n"},
      {"xsift -c 'for $a in //a return $a/@k = 7' a.xml", 1, "2\n"},
      {"xsift -q 'for $a in //a return $a/@k = 7' a.xml", 1, ""},
      {"xsift -q 'for $a in //a return $a/@k = 2' a.xml missing.xml", 0, ""},
      {"xsift -q 'for $a in //a return $a/@k = 3' a.xml b.xml", 0, ""},
      {"xsift -m 1 '(false(), true())' a.xml", 1, "false\n"},
      {"xsift -m 1 '(true(), false())' a.xml", 0, "true\n"},
      {"xsift '(false(), 0)' a.xml", 0, "false\n0\n"},
      {"xsift '<x>{false()}</x>' a.xml", 0, "<x>false</x>\n"},
  });
}

TEST_F(Command, CountsAndStopsOverAllFilesTogether) {
  check({
      {"xsift -c //a a.xml b.xml", 0, "3\n"},
      {"xsift -cH //b a.xml b.xml", 0, "a.xml:1\nb.xml:0\n"},
      {"xsift -c //z a.xml", 1, "0\n"},
      {"xsift -m 3 //@k a.xml a.xml missing.xml", 0, "1\n2\n1\n"},
      {"xsift -m1 //@k bad.xml", 0, "4\n"},
      {"xsift -m 5 --max-count=1 -c //a a.xml", 0, "1\n"},
      {"xsift -m 0 //a a.xml", 1, ""},
      {"xsift -m 1 -e //@k -e //b b.xml a.xml", 0, "1\t3\n2\t<b/>\n"},
      {"xsift -q //a bad.xml missing.xml", 0, ""},
      {"xsift -qc //z a.xml", 1, ""},
      {"xsift --stats -c //a b.xml", 0, "1\n",
       "21 bytes, .* s, .* MB/s, 1 results, .* backend network, SIMD target ."},
  });
}

TEST_F(Command, WrapsResultsInOneDocument) {
  check({
      {"xsift --wrap all //a b.xml b.xml", 0, "<all>\n<a k='3'>z</a>\n<a k='3'>z</a>\n</all>\n"},
      {"xsift --wrap all '//a/text() | //comment()' a.xml", 0, "<all>\nx&amp;\ny\n<!--c-->\n</all>\n"},
      {"xsift --wrap all -t //a a.xml", 0, "<all>\nx&amp;\ny\n</all>\n"},
      {"xsift --wrap é //z a.xml", 1, "<é>\n</é>\n"},
      {"xsift --wrap all //@k bad.xml b.xml", 2, "<all>\n4\n3\n", "bad.xml:2:"},
      {"xsift --wrap all //@k missing.xml b.xml", 2, "<all>\n3\n", "missing.xml"},
      {"xsift --wrap 'a b=\"\"' //a a.xml", 2, "", "XML name"},
      {"xsift --wrap 1a //a a.xml", 2, "", "XML name"},
      {"xsift --wrap '' //a a.xml", 2, "", "XML name"},
      {"xsift --wrap all -c //a a.xml", 2, "", "--wrap.*-c"},
      {"xsift --wrap all -0 //a a.xml", 2, "", "--wrap.*-0"},
      {"xsift --wrap all -H //a a.xml", 2, "", "--wrap.*-H"},
      {"xsift --wrap all -f queries a.xml", 2, "", "--wrap.*-f"},
  });
}

TEST_F(Command, NamesTheResultsOfSeveralQueries) {
  check({
      {"xsift -e //@k b.xml", 0, "3\n"},
      {"xsift -f queries a.xml", 0, "keys\t1\n2\t<b/>\nkeys\t2\n"},
      {"xsift -c -e //r -f queries -e //z a.xml", 0, "1\t1\nkeys\t2\n3\t1\n4\t0\n"},
      {"echo //@k | xsift -H -f - b.xml", 0, "b.xml:1\t3\n"},
      {"printf 'n\\t//a\\nn\\t//b' > q; xsift -f q a.xml", 2, "", "q:2:1: .*both called 'n'"},
      {"printf '2\\t//a\\n//b' > q; xsift -f q a.xml", 2, "", "q:1:1: .*both called '2'"},
      {"printf 'my name\\t//a' > q; xsift -f q a.xml", 2, "", "q:1:1: 'my name'"},
      {"xsift -f /dev/null a.xml", 2, "", "no query"},
      {"xsift -f missing a.xml", 2, "", "missing: No such file"},
      {"xsift -f . a.xml", 2, "", "Is a directory"},
  });
}

TEST_F(Command, ReadsAWholeFileAsOneQuery) {
  check({
      {R"(printf '\357\273\277(: keys :)\r\nfor $k in //@k\r\nreturn\t$k + 1\r\n' > q; xsift --query-file q a.xml)",
       0, "2\n3\n"},
      {"echo //@k | xsift --query-file - b.xml", 0, "3\n"},
      {"echo //@k > q; xsift -c --query-file q -e //z --query-file q a.xml", 0, "1\t2\n2\t0\n3\t2\n"},
      {R"(printf '1,\n2,\n  $x\n' > q; xsift --query-file q)", 2, "", "^xsift: q:3:3: .x has no value"},
      {"xsift --query-file /dev/null a.xml", 2, "", "^xsift: /dev/null:1:1: "},
      {"xsift --query-file missing a.xml", 2, "", "missing: No such file"},
  });
}

TEST_F(Command, PassesOptionsToTheQuery) {
  check({
      {"xsift //a ns.xml", 0, "<a xmlns=\"u\">1</a>\n"},
      {"xsift --strict //a ns.xml", 1, "", "bind it with -N =URI"},
      {"xsift -t --strict -N p=u //p:a ns.xml", 0, "1\n"},
      {"xsift -t -N =v //a ns.xml", 1, ""},
      {"xsift --var 'v=x&' '//a[.=$v]/@k' a.xml", 0, "1\n"},
      {"xsift -t root.r.a b.xml", 0, "z\n"},
      {"xsift --syntax xpath root.r.a b.xml", 1, ""},
      {"xsift --max-depth 1 //a b.xml", 2, "", "^xsift: b.xml:1:.*--max-depth"},
      {"printf '<r>%9000s</r>' | xsift --max-buffer 1K '/r[z]'", 2, "", "--max-buffer"},
      {"printf '<r>%9000s</r>' | xsift --max-buffer 1M '/r[z]'", 1, ""},
      {"printf '<r>%9000s</r>' | xsift --max-buffer 2KB '/r[z]'", 2, "", "more than 2K "},
      {"printf '<r>%9000s</r>' | xsift --max-buffer 2kib '/r[z]'", 2, "", "more than 2K "},
      {R"(xsift --var $'v=é\t\r\n' '$v' a.xml)", 0, "é\t\r\n\n"},
      {R"(xsift --var $'v=\xff' '$v' a.xml)", 2, "", "value of .v is not UTF-8"},
      {R"(xsift --var $'v=é\x01' '$v' a.xml)", 2, "", "value of .v has U.0001"},
      {R"(xsift -N $'p=\x01' '<p:a/>' a.xml)", 2, "", "prefix 'p' has U.0001"},
      {R"(xsift table /r --join $'\xff' a.xml)", 2, "", "not UTF-8"},
  });
}

TEST_F(Command, ReportsABadFileAndReadsTheRest) {
  check({
      {"xsift //@k bad.xml b.xml", 2, "4\n3\n", "^xsift: bad.xml:2:[0-9]+: [^\n]+\n$"},
      {"xsift //@k bad.xml b.xml 2>&1 | cut -d: -f1", 2, "4\nxsift\n3\n"},
      {"xsift //@k missing.xml b.xml", 2, "3\n", "^xsift: missing.xml: No such file or directory\n$"},
      {"xsift //@k . b.xml", 2, "3\n", "Is a directory"},
      {"printf '<r><a/><a>' | xsift //a", 2, "<a/>\n", "^xsift: .standard input.:1:"},
      {"xsift 'count(//a)' bad.xml b.xml", 2, "1\n", "bad.xml"},
      {"xsift -cH //a bad.xml b.xml", 2, "b.xml:1\n", "bad.xml"},
      {"xsift -c //a bad.xml b.xml", 2, "", "bad.xml"},
      {"xsift -c //a missing.xml b.xml", 2, "", "missing.xml"},
      {"xsift //a b.xml out.xml > out.xml", 2, "", "out.xml: the input is also the output"},
  });
}

TEST_F(Command, TakesABadPatternInTheDataForAFaultOfThatFile) {
  folder_.write("re.xml", "<r>\n<a k='é'>(</a></r>");
  const std::string bad = "^xsift: re.xml:2:11: not a valid RE2 pattern: [^\n]+\n$";
  check({
      {"xsift '//a[matches(\"z\", .)]/@k' re.xml b.xml", 2, "3\n", bad},
      {"xsift 'for $a in //a return replace(\"xz\", $a, \"y\")' re.xml b.xml", 2, "xy\n", bad},
      {"xsift table //a -C 'm=matches(\"z\", .)' re.xml b.xml", 2, "m\ntrue\n", bad},
      {"xsift '//a[matches(., \"z\", .)]' re.xml", 2, "", "^xsift: re.xml:2:11: the flags"},
      {"xsift '//a[matches(., ., \"z\")]' re.xml", 2, "", "^xsift: query:1:19: the flags"},
      {"xsift 'replace(//@k, \"\\C$\", \"\")' re.xml", 2, "", "^xsift: re.xml:2:.*character in two"},
      {"xsift 'replace(\"ab\", \"\\B\", //a)' re.xml", 0, "a(b\n"},
      {"printf '<a>(\\n%999s</a>' | xsift 'matches(1, /a)' 2>&1 | wc -l", 2, "1\n"},
  });
}

TEST_F(Command, SaysWhatIsWrongWithItsArguments) {
  check({
      {"xsift", 2, "", "no query.*--help"},
      {"xsift item a.xml", 2, "", "'//item'"},
      {"xsift -t dc:title a.xml", 2, "", "'//dc:title'"},
      {"xsift a.xml //a", 2, "", "xsift QUERY a.xml"},
      {"xsift -c -e r a.xml", 0, "1\n"},
      {"xsift --bogus //a", 2, "", "unknown option '--bogus'"},
      {"xsift -- '-]' a.xml", 2, "", "^xsift: query:1:2: "},
      {"xsift -e '-]' a.xml", 2, "", "^xsift: query:1:2: "},
      {"xsift //a -m", 2, "", "^xsift: --max-count needs a value: --max-count N;"},
      {"xsift -e", 2, "", "^xsift: -e needs a value: -e QUERY;"},
      {"xsift --text=no //a", 2, "", "^xsift: --text takes no value;"},
      {"xsift -m -1 //a", 2, "", "-m takes a whole number, not '-1'"},
      {"xsift --max-buffer 1X //a", 2, "", "--max-buffer takes a size"},
      {"xsift --max-buffer 99999999999T //a", 2, "", "--max-buffer takes a size"},
      {"xsift --syntax sql //a", 2, "", "xpath or rpeq"},
      {"xsift -N p //a", 2, "", "PREFIX=URI"},
      {"xsift --var =1 //a", 2, "", "NAME=VALUE"},
      {"xsift --dot //a", 2, "", "explain --dot"},
      {"xsift explain //a a.xml", 2, "", "reads no input"},
      {"xsift explain -c //a", 2, "", "--count does not apply"},
      {"xsift --help | sed -n 1p", 0, "Examples:\n"},
      {"xsift --version | tr -d 0-9", 0, "xsift ..\n"},
  });
}

TEST_F(Command, PutsACaretUnderTheFaultOfAQuery) {
  const std::string name(100, 'n');
  check({
      {"xsift '//a]'", 2, "", "^xsift: query:1:4: [^\n]+\n  //a]\n {5}\\^\n$"},
      {"xsift '//a['", 2, "", "^xsift: query:1:5: [^\n]+\n  //a.\n {6}\\^\n$"},
      {"xsift '//é/漢字]'", 2, "", "query:1:7: [^\n]+\n  //é/漢字]\n {10}\\^\n$"},
      {"xsift $'//a\\n\\t/b]\\n/c'", 2, "", "query:2:4: [^\n]+\n   /b]\n {5}\\^\n$"},
      {"xsift '//" + name + "]" + name + "'", 2, "",
       "query:1:103: [^\n]+\n  \\.{3}n{50}]n{19}\\.{3}\n {55}\\^\n$"},
      {"xsift -e //a -e '//b]'", 2, "", "^xsift: query 2:1:4: "},
      {"printf '//a\\nname\\t//b]' > q; xsift -f q", 2, "", "^xsift: q:2:9: [^\n]+\n  //b]\n {5}\\^\n$"},
  });
}

TEST_F(Command, ExplainsAQueryInWordsOrForGraphviz) {
  check({
      {"xsift explain 'root.a[b].c' | grep -oF 'VC([b])' | sort -u", 0, "VC([b])\n"},
      {"xsift --dot explain -e //a -e //b | grep -c '^digraph'", 0, "1\n"},
  });
}

TEST_F(Command, EndsQuietlyOnAClosedPipeButNotOnAFailedWrite) {
  check({
      {"xsift //a < <(yes '<a/>' 2>/dev/null) | head -n 1", 0, "<a/>\n"},
      {"xsift //a a.xml b.xml > /dev/full", 2, "", "^xsift: cannot write .*No space left on device\n$"},
      {"xsift -c //a a.xml > /dev/full", 2, "", "cannot write"},
      {"xsift --help > /dev/full", 2, "", "cannot write"},
  });
}

TEST_F(Command, FailsOnAStandardStreamThatIsClosed) {
  check({
      {"xsift //a <&-", 2, "", "^xsift: .standard input.: .*Bad file descriptor\n$"},
      {"xsift //@k b.xml <&-", 0, "3\n"},
      {"xsift //a a.xml >&-", 2, "", "^xsift: cannot write .*Bad file descriptor\n$"},
      {"xsift -q //a a.xml >&-", 0, ""},
      {"xsift //@k missing.xml b.xml 2>&-", 2, "3\n"},
  });
}

TEST_F(Command, PrintsWhatIsDecidedWhileThePipeStaysOpen) {
  Shell shell(folder_, "xsift 'root.a[b].c'");
  shell.send("<a><c/><b/>");
  EXPECT_EQ(shell.receive(5), "<c/>\n");
  shell.send("<c>2</c></a>");
  EXPECT_EQ(shell.receive(9), "<c>2</c>\n");
  shell.close_input();
  EXPECT_EQ(shell.wait().status, 0);
}

TEST_F(Command, PrintsARowWhileThePipeStaysOpen) {
  Shell shell(folder_, "xsift table //a -C b=b");
  shell.send("<r><a><b>1</b></a>");
  EXPECT_EQ(shell.receive(4), "b\n1\n");
  shell.send("</r>");
  shell.close_input();
  EXPECT_EQ(shell.wait().status, 0);
}

TEST_F(Command, StopsEarlyWhileThePipeStaysOpen) {
  for (const char* line : {"xsift -q //c", "xsift -m 1 //c", "xsift -c -m 1 //c"}) {
    Shell shell(folder_, line);
    shell.send("<a><c/>");
    EXPECT_EQ(shell.wait().status, 0) << line;
  }
}

}  // namespace
}  // namespace xsift::test
