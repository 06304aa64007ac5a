#include "xml/text/not_xml.hpp"

#include <algorithm>
#include <array>

#include "base/unicode.hpp"
#include "xml/text/encodings.hpp"

namespace xsift::xml {
namespace {

using namespace std::string_view_literals;

struct Magic {
  std::size_t offset;
  std::string_view bytes;
  std::string_view name;
};

constexpr std::array<Magic, 21> kMagics{{
    {0, "%PDF-", "a PDF file"},
    {4, "\x0A\x09OSMHeader", "an OpenStreetMap PBF file, in protobuf"},
    {0, "PAR1", "a Parquet file"},
    {0, "SQLite format 3", "an SQLite database"},
    {0, "\x89PNG", "a PNG image"},
    {0, "\xFF\xD8\xFF", "a JPEG image"},
    {0, "GIF87a", "a GIF image"},
    {0, "GIF89a", "a GIF image"},
    {0, "II*\0"sv, "a TIFF image"},
    {0, "MM\0*"sv, "a TIFF image"},
    {8, "WEBPVP8", "a WebP image"},
    {0, "\177ELF", "an ELF program"},
    {0, "bplist0", "a binary property list"},
    {0, "\x03\0\x08\0"sv, "Android's compiled XML"},
    {0, "\xD0\xCF\x11\xE0", "a Microsoft Office file that is password-protected or in the old format"},
    {0, "Obj\x01", "an Avro file"},
    {0, "PK\x03\x04", "a zip archive"},
    {0, "Rar!\x1A", "a RAR archive"},
    {0, "\x1F\x8B", "a gzip file"},
    {0, "\x28\xB5\x2F\xFD", "a zstd file"},
    {0, "\x04\x22\x4D\x18", "an LZ4 file"},
}};

constexpr std::string_view kHtmlDoctype = "<!doctype html";

std::string_view after_blanks(std::string_view text) {
  if (text.starts_with("\xEF\xBB\xBF")) text.remove_prefix(3);
  return text.substr(std::min(text.size(), text.find_first_not_of(" \t\r\n")));
}

bool looks_like_html(std::string_view text) {
  const auto opens = [text](std::string_view word) {
    return text.size() > word.size() && equals_ignoring_case(text.substr(0, word.size()), word) &&
           (text[word.size()] == '>' || is_space(text[word.size()]));
  };
  return opens(kHtmlDoctype) || opens("<html");
}

// A log line such as "[2020-01-01 ..." or "[INFO]" is not JSON.
bool looks_like_json(std::string_view text) {
  if (text.empty()) return false;
  const std::string_view rest = after_blanks(text.substr(1));
  if (text[0] == '{') return rest.empty() || rest[0] == '"' || rest[0] == '}';
  if (text[0] != '[') return false;
  if (rest.empty() || rest.find_first_of("{[\"]") == 0) return true;
  const std::string_view value = rest.substr(0, rest.find_first_of(",]\r\n"));
  return value == "true" || value == "false" || value == "null" ||
         value.find_first_not_of("0123456789. ", value.starts_with('-') ? 1 : 0) == std::string_view::npos;
}

// What the bytes before any markup are, or nothing.
std::string foreign_kind(std::string_view bytes) {
  for (const Magic& magic : kMagics) {
    if (bytes.size() > magic.offset && bytes.substr(magic.offset).starts_with(magic.bytes)) {
      return "binary data (" + std::string(magic.name) + ")";
    }
  }
  if (looks_like_json(after_blanks(bytes))) return "JSON";
  if (first_bytes(bytes, true).form || bytes.find_first_not_of("\0\x1A"sv) == std::string_view::npos)
    return {};
  const auto controls =
      std::count_if(bytes.begin(), bytes.end(), [](char c) { return byte_of(c) < 0x20 && !is_space(c); });
  return controls > 1 ? "binary data" : "";
}

}  // namespace

bool head_suffices(std::string_view head) {
  if (head.size() >= kHeadSize || first_bytes(head, true).form == Form::charset) return true;
  const std::string_view text = after_blanks(head);
  if (text.size() <= kHtmlDoctype.size() && equals_ignoring_case(text, kHtmlDoctype.substr(0, text.size())))
    return false;
  return head.find('<') != std::string_view::npos;
}

Diagnostic explain_foreign(std::string_view head, const Diagnostic& cause, bool at_first_fault) {
  if (looks_like_html(after_blanks(head))) {
    return cause + " (the input looks like HTML, which is not XML; convert it with xmllint --html --xmlout)";
  }
  const std::size_t markup = head.find('<');
  const std::string kind = foreign_kind(markup == std::string_view::npos ? head : head.substr(0, markup + 1));
  if (kind.empty()) return cause;
  const std::string verdict = "the input looks like " + kind + ", not XML";
  if (!at_first_fault) return cause + " (" + verdict + ")";
  return verdict + (kind == "JSON" ? "; use a tool for JSON, such as jq" : "; convert it to XML first");
}

}  // namespace xsift::xml
