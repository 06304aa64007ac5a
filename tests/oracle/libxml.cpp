#include "tests/oracle/libxml.hpp"

#include <libxml/parser.h>
#include <libxml/xpath.h>
#include <libxml/xpathInternals.h>

#include <algorithm>
#include <unordered_map>

#include "tests/oracle/values.hpp"

namespace xsift::oracle {
namespace {

template <typename T>
using Owned = std::unique_ptr<T, void (*)(T*)>;

const xmlChar* to_libxml(const std::string& text) { return reinterpret_cast<const xmlChar*>(text.c_str()); }
std::string from_libxml(const xmlChar* text) {
  return text == nullptr ? "" : reinterpret_cast<const char*>(text);
}

}  // namespace

struct LibxmlDocument::Tree {
  Owned<xmlDoc> document{nullptr, xmlFreeDoc};
  std::unordered_map<const void*, std::size_t> places;

  void number(xmlNode* node) {
    places.emplace(node, places.size());
    if (node->type == XML_ELEMENT_NODE) {
      for (const xmlAttr* attribute = node->properties; attribute != nullptr; attribute = attribute->next) {
        places.emplace(attribute, places.size());
      }
    }
    for (xmlNode *child = node->children, *next = nullptr; child != nullptr; child = next) {
      next = child->next;
      if (child->type == XML_TEXT_NODE && xmlStrlen(child->content) == 0) {
        // An empty CDATA section leaves an empty text node, which XPath's data model does not have.
        xmlUnlinkNode(child);
        xmlFreeNode(child);
      } else if (child->type != XML_DTD_NODE) {
        number(child);
      }
    }
  }

  Item item(xmlNode* node) const {
    if (node->type == XML_NAMESPACE_DECL) {
      // In a node-set, a namespace node's `next` is its element.
      const auto* declaration = reinterpret_cast<const xmlNs*>(node);
      return {Kind::namespace_, from_libxml(declaration->prefix), from_libxml(declaration->href),
              places.at(declaration->next)};
    }
    const Owned<xmlChar> text(xmlXPathCastNodeToString(node), [](xmlChar* bytes) { xmlFree(bytes); });
    Item result{.text = from_libxml(text.get()), .place = places.at(node)};
    switch (node->type) {
      case XML_DOCUMENT_NODE: result.kind = Kind::root; break;
      case XML_TEXT_NODE: result.kind = Kind::text; break;
      case XML_COMMENT_NODE: result.kind = Kind::comment; break;
      case XML_PI_NODE:
        result.kind = Kind::instruction;
        result.name = from_libxml(node->name);
        break;
      default:
        result.kind = node->type == XML_ELEMENT_NODE ? Kind::element : Kind::attribute;
        if (node->ns != nullptr && node->ns->prefix != nullptr)
          result.name = from_libxml(node->ns->prefix) + ":";
        result.name += from_libxml(node->name);
    }
    return result;
  }
};

LibxmlDocument::LibxmlDocument(const std::string& xml) : tree_(std::make_shared<Tree>()) {
  const Owned<xmlParserCtxt> parser(xmlNewParserCtxt(), xmlFreeParserCtxt);
  tree_->document.reset(
      xmlCtxtReadMemory(parser.get(), xml.data(), static_cast<int>(xml.size()), nullptr, nullptr,
                        XML_PARSE_NOCDATA | XML_PARSE_NONET | XML_PARSE_NOERROR | XML_PARSE_NOWARNING));
  if (!tree_->document || parser->nsWellFormed == 0) throw Refusal("libxml2 finds the input ill-formed");
  tree_->number(reinterpret_cast<xmlNode*>(tree_->document.get()));
}

Answer LibxmlDocument::evaluate(const std::string& query, const Options& options) const {
  const Owned<xmlXPathContext> context(xmlXPathNewContext(tree_->document.get()), xmlXPathFreeContext);
  context->node = reinterpret_cast<xmlNode*>(tree_->document.get());
  context->contextSize = context->proximityPosition = 1;
  context->error = [](void*, auto) {};
  for (const auto& [prefix, uri] : options.namespaces)
    xmlXPathRegisterNs(context.get(), to_libxml(prefix), to_libxml(uri));
  for (const auto& [name, text] : options.variables) {
    xmlXPathRegisterVariable(context.get(), to_libxml(name), xmlXPathNewString(to_libxml(text)));
  }
  // The parentheses keep libxml2 off its shortcut for simple paths, which leaves the root out of `.//.`.
  const std::string enclosed = "(" + query + ")";
  const Owned<xmlXPathObject> result(xmlXPathEval(to_libxml(enclosed), context.get()), xmlXPathFreeObject);
  if (!result) throw Refusal("libxml2 refuses the query");
  switch (result->type) {
    case XPATH_BOOLEAN: return {{.kind = Kind::boolean, .text = result->boolval != 0 ? "true" : "false"}};
    case XPATH_NUMBER: return {{.kind = Kind::number, .text = format_number(result->floatval)}};
    case XPATH_STRING: return {{.kind = Kind::string, .text = from_libxml(result->stringval)}};
    default: break;
  }
  Answer answer;
  for (int i = 0; result->nodesetval != nullptr && i < result->nodesetval->nodeNr; ++i) {
    answer.push_back(tree_->item(result->nodesetval->nodeTab[i]));
  }
  return answer;
}

}  // namespace xsift::oracle
