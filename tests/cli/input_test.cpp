// Compressed files, archives and the progress bar, through the real command. The inputs are made by the tools
// that users make theirs with.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "tests/support/case.hpp"

namespace xsift::test {
namespace {

class PackedInput : public testing::Test {
 protected:
  PackedInput() {
    folder_.write("a.xml", "<r><a>1</a><a>2</a></r>");
    folder_.write("b.nxml", "\n<r><a>3</a></r>");
    folder_.write("bad.xml", "<r><a>4</a>\n<b></c></r>");
    folder_.write("README.md", "<p><a>read me</a><br>");
    folder_.write("logo.png", "\x89PNG\r\n");
  }

  void check(const std::vector<Case>& cases, const std::string& before = "") const {
    // `spoil FILE OFFSET` overwrites a byte.
    check_cases(folder_, cases,
                "spoil() { printf '#' | dd of=$1 bs=1 seek=$2 conv=notrunc status=none; }; " + before);
  }

  ScratchFolder folder_;
};

TEST_F(PackedInput, ReadsEachCompressionAndReportsItsDamage) {
  for (const std::string codec : {"gzip", "bzip2", "xz", "zstd"}) {
    check(
        {
            {"xsift -t //a f", 0, "1\n2\n"},
            {"cat f f | xsift -t //a", 0, "1\n2\n1\n2\n"},
            {"(cat f; head -c 512 /dev/zero) | xsift -c //a", 0, "2\n"},
            {"gzip < f | xsift -c //a", 0, "2\n"},
            {"$z < /dev/null | xsift -c //a", 1, "0\n"},
            {"(echo '<r>'; seq -f '<a>%g</a>' 30000; echo '</r>') | $z | xsift 'sum(//a)'", 0, "450015000\n"},
            {"head -c -1 f | xsift -t //a", 2, "1\n2\n",
             codec + " data is cut off at byte [0-9]+ \\(23 when"},
            {"head -c -1 f | xsift -c //a", 2, "", "cut off"},
            {"head -c 8 f | xsift //a", 2, "", "cut off at byte 8"},
            {"(cat f; echo junk) | xsift -t //a", 2, "1\n2\n", "trailing garbage"},
            {"spoil f $(($(wc -c < f) - 3)); xsift -t //a f", 2, "1\n2\n",
             "^xsift: f: the " + codec + " data (fails|is damaged)"},
            {"head -c -1 f | xsift -t -m1 //a", 0, "1\n"},
            {"$z < bad.xml | xsift -t //a", 2, "4\n", "input\\):2:"},
        },
        "z=" + codec + "; $z < a.xml > f; ");
  }
}

TEST_F(PackedInput, LimitsWhatDecompressionMayCost) {
  check({
      {"cat a.xml | zstd --long=31 > f; xsift -c //a f", 2, "", "window.*--max-buffer"},
      {"xsift --max-buffer 2G -c //a f", 0, "2\n"},
      {"gzip < a.xml | gzip | gzip | gzip | gzip | xsift //a", 2, "", "more than 4 times"},
  });
}

TEST_F(PackedInput, GivesResultsWhileACompressedPipeStaysOpen) {
  using namespace std::string_literals;
  Shell shell(folder_, "xsift //c");
  // A gzip header and one stored block, which is not the last.
  shell.send("\x1f\x8b\x08\0\0\0\0\0\0\x03\0\x07\0\xf8\xff<a><c/>"s);
  EXPECT_EQ(shell.receive(5), "<c/>\n");
  shell.close_input();
  EXPECT_EQ(shell.wait().status, 2);
}

TEST_F(PackedInput, ReadsTheXmlMembersOfEachArchive) {
  check({{"gzip < a.xml > c.osm.gz; cp a.xml é.xml; tar cf inner.tar a.xml", 0, ""}});
  for (const char* pack :
       {"zip -q f.ar", "tar cf f.ar", "tar czf f.ar", "tar --format=pax -cJf f.ar", "7z a -t7z -bso0 f.ar"}) {
    check(
        {
            {"p README.md a.xml b.nxml c.osm.gz logo.png é.xml; xsift -cH //a f.ar", 0,
             "f.ar:a.xml:2\nf.ar:b.nxml:1\nf.ar:c.osm.gz:2\nf.ar:é.xml:2\n"},
            {"p a.xml b.nxml; xsift 'count(//a)' < f.ar", 0, "2\n1\n"},
            {"p a.xml b.nxml; xsift -t --member '*.nxml' //a f.ar", 0, "3\n"},
            {"p a.xml bad.xml; xsift -t -m2 //a f.ar", 0, "1\n2\n"},
            {"p bad.xml c.osm.gz; xsift -t //a f.ar", 2, "4\n1\n2\n",
             "^xsift: f.ar:bad.xml:2:.*one member failed"},
            {"p bad.xml c.osm.gz; xsift -c //a f.ar", 2, "", "bad.xml"},
            {"p a.xml inner.tar; xsift -c //a f.ar", 0, "2\n", "f.ar:inner.tar: an archive inside"},
            {"p README.md logo.png; xsift //a f.ar", 2, "", "no XML member.*--member"},
            {"p a.xml; xsift --member z //a f.ar", 2, "", "no member.*matches.*a.xml"},
            {"p a.xml; head -c 60 f.ar > cut; xsift -c //a cut", 2, "", "^xsift: cut"},
        },
        std::string("rm -f f.ar; p() { ") + pack + " \"$@\"; }; ");
  }
}

TEST_F(PackedInput, NeverEndsCleanlyOnADamagedArchive) {
  check(
      {
          {"cat f.zip | xsift -t //a", 0, "1\n2\n3\n"},
          {"cat a.xml | zip -q | cat > piped.zip; xsift -tH //a piped.zip", 0,
           "piped.zip:-:1\npiped.zip:-:2\n"},
          {"spoil f.zip $(($(wc -c < f.zip) - 33)); xsift -t //a f.zip", 0, "1\n2\n3\n"},
          {"head -c -5 f.zip | xsift -t //a", 2, "1\n2\n3\n", "does not end with its directory"},
          {"truncate -s -30 f.zip; xsift -t //a f.zip", 2, "1\n2\n3\n", "does not end with its directory"},
          {"echo junk >> f.zip; xsift -t //a f.zip", 2, "1\n2\n3\n", "does not end with its directory"},
          {"spoil f.zip 41; xsift -t //a f.zip", 2, "#\n2\n3\n", "f.zip:a.xml: .*CRC"},
          {"zip -qP secret locked.zip a.xml; xsift //a locked.zip", 2, "",
           "locked.zip:a.xml: .*[Pp]assphrase"},
          {"head -c 1024 f.tar | xsift -t //a", 2, "1\n2\n", "at byte 1024: it has no end mark"},
          {"head -c 1540 f.tar | xsift -t //a", 2, "1\n2\n", "b.nxml: cannot read the tar"},
          {"spoil f.tar 1030; xsift -t //a f.tar", 2, "1\n2\n", "cannot read the tar"},
          {"cat f.tar f.tar | xsift -t //a", 2, "1\n2\n3\n", "trailing garbage"},
          {"gzip < f.tar | head -c -1 | xsift -t //a", 2, "1\n2\n3\n", "gzip data is cut off"},
          {"7z a -bso0 f.7z a.xml; cat f.7z | xsift //a", 2, "", "name its file"},
      },
      "rm -f f.zip; zip -q0X f.zip a.xml b.nxml; tar cf f.tar a.xml b.nxml; ");
}

TEST_F(PackedInput, ChecksTheOptionsForInput) {
  check({
      {"xsift --strict --recover //a a.xml", 2, "", "--strict.*--recover"},
      {"xsift --dtd absent.dtd //a a.xml", 2, "", "absent.dtd: cannot read the DTD"},
      {"xsift --encoding '' //a a.xml", 2, "", "--encoding was given an empty value"},
  });
}

TEST_F(PackedInput, NamesTheInputInANoticeAndStopsRepeatingIt) {
  check({
      {"xsift \"//a[. > 'x']\" a.xml", 1, "", "^xsift: a.xml: comparing"},
      {"xsift \"//a[. > 'x']\" $(yes a.xml | head -n 20) 2>&1 | grep -c comparing", 1, "5\n"},
  });
}

TEST_F(PackedInput, HintsAtANearNameOnlyWhenNothingWasFound) {
  check({
      {"xsift //A a.xml", 1, "", "^xsift: .*[^a-z]a[^a-z]"},
      {"xsift -q //A a.xml", 1, ""},
      {"xsift -c '//A | /r' a.xml", 0, "1\n"},
      {"xsift //A a.xml bad.xml 2>&1 | wc -l", 2, "1\n"},
  });
}

TEST_F(PackedInput, ShowsProgressOnATerminalAndClearsItForResults) {
  folder_.write(
      "slow",
      "(printf '<r>'; sleep 2; printf ' '; sleep 0.3; printf '<a/></r>') | xsift --color=never //a \"$@\"");
  Shell shown(folder_, "TERM=xterm script -qec 'bash slow' /dev/null");
  Shell hidden(folder_, "TERM=xterm script -qec 'bash slow --no-progress' /dev/null");
  EXPECT_THAT(shown.wait().out, testing::ContainsRegex("standard input.*kB/s.*\r\x1b\\[K<a/>\r\n"));
  EXPECT_EQ(hidden.wait().out, "<a/>\r\n");
}

}  // namespace
}  // namespace xsift::test
