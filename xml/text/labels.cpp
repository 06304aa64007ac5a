#include "xml/text/labels.hpp"

#include <array>

namespace xsift::xml {
namespace {

// These are spelled out so that the commonest of the old encodings needs no iconv.
constexpr auto kWindows1252 = std::to_array<Amendment>(
    {{"\x80", 0x20AC}, {"\x82", 0x201A}, {"\x83", 0x0192}, {"\x84", 0x201E}, {"\x85", 0x2026},
     {"\x86", 0x2020}, {"\x87", 0x2021}, {"\x88", 0x02C6}, {"\x89", 0x2030}, {"\x8A", 0x0160},
     {"\x8B", 0x2039}, {"\x8C", 0x0152}, {"\x8E", 0x017D}, {"\x91", 0x2018}, {"\x92", 0x2019},
     {"\x93", 0x201C}, {"\x94", 0x201D}, {"\x95", 0x2022}, {"\x96", 0x2013}, {"\x97", 0x2014},
     {"\x98", 0x02DC}, {"\x99", 0x2122}, {"\x9A", 0x0161}, {"\x9B", 0x203A}, {"\x9C", 0x0153},
     {"\x9E", 0x017E}, {"\x9F", 0x0178}});
constexpr std::array<Amendment, 1> kWindows1255{{{"\xCA", 0x05BA}}};
constexpr std::array<Amendment, 2> kKoi8U{{{"\xAE", 0x045E}, {"\xBE", 0x040E}}};
constexpr std::array<Amendment, 2> kMacRoman{{{"\xC6", 0x2206}, {"\xF0", 0xF8FF}}};
constexpr std::array<Amendment, 1> kMacCyrillic{{{"\xFF", 0x20AC}}};
constexpr std::array<Amendment, 1> kGb18030{{{"\x80", 0x20AC}}};
constexpr std::array<Amendment, 1> kEucJp{{{"\x8F\xA2\xC3", 0x00A6}}};
constexpr std::array<Amendment, 1> kShiftJis{{{"\x80", 0x0080}}};
constexpr std::array<Amendment, 1> kEucKr{{{"\xA2\xE8", 0x327E}}};

// The standard's other labels are names that iconv knows. ISO-2022-JP-3 is chosen for its narrow katakana.
constexpr auto kSupersets = std::to_array<Superset>({
    {.labels = "cp1252 ascii usascii us csascii ansix3.41968 cp819 ibm819 csisolatin1 iso88591 iso88591:1987 "
               "88591 isoir100 l1 latin1",
     .converter = "",
     .amendments = kWindows1252},
    {.labels = "cp1250", .converter = "CP1250", .fills_controls = true},
    {.labels = "cp1251", .converter = "CP1251", .fills_controls = true},
    {.labels = "cp1253", .converter = "CP1253", .fills_controls = true},
    {.labels = "cp1254 csisolatin5 iso88599 iso88599:1989 88599 isoir148 l5 latin5",
     .converter = "CP1254",
     .fills_controls = true},
    {.labels = "cp1255", .converter = "CP1255", .amendments = kWindows1255, .fills_controls = true},
    {.labels = "cp1257", .converter = "CP1257", .fills_controls = true},
    {.labels = "cp1258", .converter = "CP1258", .fills_controls = true},
    {.labels = "cp874 iso885911 tis620", .converter = "CP874", .fills_controls = true},
    {.labels = "csiso88596e csiso88596i iso88596e iso88596i", .converter = "ISO-8859-6"},
    {.labels = "suneugreek", .converter = "ISO-8859-7"},
    {.labels = "csiso88598e csiso88598i iso88598e iso88598i logical visual", .converter = "ISO-8859-8"},
    {.labels = "csisolatin9 l9", .converter = "ISO-8859-15"},
    {.labels = "koi koi8", .converter = "KOI8-R"},
    {.labels = "koi8u", .converter = "KOI8-U", .amendments = kKoi8U},
    {.labels = "csmacintosh mac macintosh macroman", .converter = "MACINTOSH", .amendments = kMacRoman},
    {.labels = "maccyrillic macukraine macukrainian",
     .converter = "MAC-CYRILLIC",
     .amendments = kMacCyrillic},
    {.labels = "macce maccentraleurope", .converter = "MAC-CENTRALEUROPE"},
    {.labels = "gb18030 gbk cp936 gb2312 gb231280 csgb2312 csiso58gb231280 isoir58 chinese euccn cngb",
     .converter = "GB18030",
     .amendments = kGb18030},
    {.labels = "big5 big5hkscs cnbig5 csbig5 cp950", .converter = "BIG5", .additions = "BIG5-HKSCS"},
    {.labels = "eucjp cseucpkdfmtjapanese ujis cp51932",
     .converter = "EUC-JP-MS",
     .amendments = kEucJp,
     .additions = "CP932",
     .additions_in_shift_jis = true},
    {.labels = "iso2022jp csiso2022jp cp50220 cp50221",
     .converter = "ISO-2022-JP-3",
     .additions = "CP932",
     .additions_in_shift_jis = true},
    {.labels = "shiftjis sjis csshiftjis mskanji cp932 cp31j", .converter = "CP932", .amendments = kShiftJis},
    {.labels = "euckr cseuckr cp949 uhc korean isoir149 ksc5601 ksc56011987 ksc56011989 csksc56011987",
     .converter = "CP949",
     .amendments = kEucKr},
    {.labels = "userdefined", .converter = "", .high_offset = 0xF700},
});

}  // namespace

std::string encoding_key(std::string_view name) {
  std::string key;
  for (const char c : name) {
    if (c != '-' && c != '_') key += c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  }
  return key;
}

std::string label_key(std::string_view name) {
  std::string key = encoding_key(name);
  key.erase(0, key.find_first_not_of('x'));
  const std::size_t number = key.find_first_of("0123456789");
  if (number == std::string::npos) return key;
  const std::string_view vendor = std::string_view(key).substr(0, number);
  if (vendor != "windows" && vendor != "win" && vendor != "ms" && vendor != "dos") return key;
  return std::string("cp").append(key, number);
}

const Superset* find_superset(std::string_view key) {
  for (const Superset& superset : kSupersets) {
    for (std::string_view rest = superset.labels; !rest.empty();) {
      const std::string_view label = rest.substr(0, rest.find(' '));
      if (label == key) return &superset;
      rest.remove_prefix(label.size() + (label.size() < rest.size() ? 1 : 0));
    }
  }
  return nullptr;
}

}  // namespace xsift::xml
