// References that XML 1.0 forbids. The control characters of XML 1.1 must pass through the commands that read
// a part of the document a second time.

#include <gtest/gtest.h>

#include "tests/support/case.hpp"

namespace xsift::test {
namespace {

TEST(Version11, ControlCharactersPassThroughEachCommand) {
  const ScratchFolder folder;
  folder.write("log.xml", "<?xml version='1.1'?><!--c--><r><a k='&#1;'><b>&#27;[0m</b></a></r>");
  folder.write("watch.txt", "all\t//b/text()\n");
  check_cases(
      folder,
      {
          {"xsift //b log.xml", 0, "<b>&#27;[0m</b>\n"},
          {"xsift -t //b log.xml", 0, "\x1B[0m\n"},
          {"xsift 'for $a in //a return <c k=\"{$a/@k}\">{string($a)}</c>' log.xml", 0,
           "<c k=\"&#1;\">&#27;[0m</c>\n"},
          {"xsift --json //a log.xml | grep -o 'u00..'", 0, "u0001\nu001b\n"},
          {"xsift table //a log.xml | tail -n 1", 0, "\x01,\x1B[0m\n"},
          {"xsift subscribe -f watch.txt log.xml | grep -o 'u00..'", 0, "u001b\n"},
          {"xsift broadcast --split //b log.xml | xsift tune -t //b", 0, "\x1B[0m\n"},
          {"(echo '<p/>'; cat log.xml; echo '<q>&#2;</q>') | xsift broadcast --split '/*' | xsift tune -t /q",
           0, "\x02\n"},
          {"xsift --strict //b log.xml", 2, "", "not allowed in XML"},
      });
}

TEST(Surrogates, AreCountedAsPairsOrAsLoneOnesByRecover) {
  const ScratchFolder folder;
  folder.write("sms.xml", "<a>&#55357;&#56832;&#55357;</a>");
  check_cases(folder, {{"xsift --recover -t /a sms.xml", 0, "😀�\n",
                        "1 pair of references to surrogates joined [(]at 1:4[)]; "
                        "1 reference to a lone surrogate replaced with U[+]FFFD [(]at 1:20[)]"}});
}

}  // namespace
}  // namespace xsift::test
