// Reads the bytes as a document in each mode, and under --strict compares the verdict and content with
// libxml2's.
#include <libxml/parser.h>
#include <libxml/parserInternals.h>
#include <libxml/tree.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <string_view>

#include "tests/fuzz/departures.hpp"
#include "tests/fuzz/reading.hpp"
#include "xml/mender.hpp"

namespace xsift::fuzz {
namespace {

std::string text_of(const xmlChar* text) {
  return text == nullptr ? "" : reinterpret_cast<const char*>(text);
}

std::string name_of(const xmlNs* space, const xmlChar* local) {
  return (space != nullptr && space->prefix != nullptr ? text_of(space->prefix) + ":" : "") + text_of(local);
}

void write_node(std::string& out, const xmlNode& node) {
  if (node.type == XML_TEXT_NODE || node.type == XML_CDATA_SECTION_NODE) out += text_of(node.content);
  if (node.type == XML_COMMENT_NODE) write_leaf(out, "", text_of(node.content));
  if (node.type == XML_PI_NODE) write_leaf(out, text_of(node.name), text_of(node.content));
  if (node.type != XML_ELEMENT_NODE) return;
  Attributes attributes;
  for (const xmlAttr* attribute = node.properties; attribute != nullptr; attribute = attribute->next) {
    std::string& value = attributes[name_of(attribute->ns, attribute->name)];
    for (const xmlNode* part = attribute->children; part != nullptr; part = part->next)
      value += text_of(part->content);
  }
  write_start(out, name_of(node.ns, node.name), attributes);
}

std::string content_of(const xmlDoc& document) {
  std::string out;
  for (const xmlNode* node = document.children; node != nullptr;) {
    write_node(out, *node);
    if (node->type == XML_ELEMENT_NODE && node->children != nullptr) {
      node = node->children;
      continue;
    }
    for (; node != nullptr; node = node->parent) {
      if (node->type == XML_ELEMENT_NODE) write_end(out);
      if (node->next != nullptr) break;
    }
    if (node != nullptr) node = node->next;
  }
  return out;
}

void ignore_message(void* /*context*/, const char* /*format*/, ...) {}

Verdict ask_libxml2(std::string_view input) {
  Verdict verdict;
  xmlSetExternalEntityLoader(
      [](const char*, const char*, xmlParserCtxt*) -> xmlParserInput* { return nullptr; });
  xmlSetGenericErrorFunc(nullptr, ignore_message);
  xmlSetStructuredErrorFunc(&verdict, [](void* context, auto* error) {
    Verdict& noted = *static_cast<Verdict*>(context);
    noted.codes.insert(error->code);
    const bool refuses = error->level == XML_ERR_FATAL ||
                         (error->domain == XML_FROM_NAMESPACE && error->level == XML_ERR_ERROR);
    // Namespaces in XML does not ask a processor to check that a namespace name is a URI.
    if (refuses && error->code != XML_WAR_NS_URI && noted.error.empty()) {
      noted.error = std::to_string(error->code) + " " + (error->message != nullptr ? error->message : "");
    }
  });
  const std::unique_ptr<xmlDoc, decltype(&xmlFreeDoc)> document(
      xmlReadMemory(input.data(), static_cast<int>(input.size()), nullptr, nullptr,
                    XML_PARSE_NONET | XML_PARSE_NOENT | XML_PARSE_DTDATTR),
      xmlFreeDoc);
  xmlSetStructuredErrorFunc(nullptr, nullptr);
  if (document) {
    verdict.content = content_of(*document);
  } else if (verdict.error.empty()) {
    verdict.error = "no document";
  }
  return verdict;
}

// Nothing if a repair cannot be written in the input's encoding.
std::optional<std::string> mended(std::string_view input, std::size_t step) {
  std::string out;
  try {
    xml::Mender mender({.salvage = true});
    for (; !input.empty(); input.remove_prefix(std::min(step, input.size())))
      mender.feed(input.substr(0, step), out);
    mender.finish(out);
  } catch (const InputError&) {
    return std::nullopt;
  }
  return out;
}

void check_salvage(std::string_view input, const Reading& strict) {
  const Reading salvaged = checked_read(input, {.salvage = true});
  if (salvaged.limited) return;
  require_same("errors under salvage", "", salvaged.error);
  const std::optional<std::string> whole = mended(input, std::string_view::npos);
  if (!whole) return;
  require_same("mended bytes for two cuts", *whole, mended(input, 1 + input.size() % 7).value_or(""));
  if (strict.error.empty() && salvaged.notices.empty()) require_same("bytes when well-formed", input, *whole);
  // An encoding may lack U+FFFD, and what is left out may have stood between a CR and an LF.
  if (input.find("encoding") != std::string_view::npos || input.find('\r') != std::string_view::npos) return;
  const Reading again = read(*whole, {.recover = true});
  require_same("errors when mended", "", again.error);
  require_same("content when mended", salvaged.content, again.content);
}

}  // namespace
}  // namespace xsift::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace xsift::fuzz;
  const std::string_view input(reinterpret_cast<const char*>(data), size);
  checked_read(input, {});
  checked_read(input, {.recover = true});
  const Reading ours = checked_read(input, {.strict = true});
  check_salvage(input, ours);
  if (ours.limited) return 0;

  const Verdict theirs = ask_libxml2(input);
  const bool agree =
      ours.error.empty() ? theirs.error.empty() && ours.content == theirs.content : !theirs.error.empty();
  if (agree || Disagreement(input, ours, theirs).is_excused()) return 0;
  require_same("verdicts from xsift and libxml2", ours.error, theirs.error);
  require_same("content from xsift and libxml2", ours.content, theirs.content);
  return 0;
}
