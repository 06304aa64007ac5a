#include "tests/messaging/naive.hpp"

#include <libxml/parser.h>
#include <libxml/xpath.h>
#include <libxml/xpathInternals.h>

#include <algorithm>
#include <cctype>
#include <deque>
#include <map>
#include <set>
#include <stdexcept>

namespace xsift::naive {
namespace {

template <typename T>
using Owned = std::unique_ptr<T, void (*)(T*)>;
using Value = Owned<xmlXPathObject>;
using Place = std::pair<std::uint64_t, std::size_t>;  // the document's number, and the rank in it
using Results = decltype(Report::results);

const xmlChar* bytes(const std::string& text) { return reinterpret_cast<const xmlChar*>(text.c_str()); }

std::string taken(xmlChar* text) {
  std::string copy = reinterpret_cast<const char*>(text);
  xmlFree(text);
  return copy;
}

const Place& place(const xmlNode* node) { return *static_cast<const Place*>(node->_private); }

struct Document {
  Document(const std::string& xml, std::uint64_t its_number, std::chrono::milliseconds its_time)
      : tree(xmlReadDoc(bytes(xml), nullptr, nullptr, XML_PARSE_NONET), xmlFreeDoc),
        number(its_number),
        time(its_time) {
    if (!tree) throw std::logic_error("libxml2 refuses " + xml);
    rank(root());
  }

  [[nodiscard]] xmlNode* root() const { return reinterpret_cast<xmlNode*>(tree.get()); }

  void rank(xmlNode* node) {
    node->_private = &places.emplace_back(number, places.size());
    if (node->type == XML_ELEMENT_NODE) {
      for (xmlAttr* each = node->properties; each != nullptr; each = each->next)
        each->_private = &places.emplace_back(number, places.size());
    }
    for (xmlNode* child = node->children; child != nullptr; child = child->next) rank(child);
  }

  Owned<xmlDoc> tree;
  std::uint64_t number;
  std::chrono::milliseconds time;
  std::deque<Place> places;
};

using Window = std::deque<std::unique_ptr<Document>>;

std::vector<xmlNode*> nodes(const Value& value) {
  const xmlNodeSet* set = value->nodesetval;
  if (set == nullptr || set->nodeNr == 0) return {};
  std::vector<xmlNode*> found(set->nodeTab, set->nodeTab + set->nodeNr);
  std::sort(found.begin(), found.end(), [](auto* a, auto* b) { return place(a) < place(b); });
  return found;
}

Results::value_type printed(xmlNode* node) {
  if (node->type == XML_ATTRIBUTE_NODE) return {Kind::attribute, taken(xmlXPathCastNodeToString(node))};
  if (node->type == XML_TEXT_NODE) return {Kind::text, taken(xmlXPathCastNodeToString(node))};
  const bool root = node->type == XML_DOCUMENT_NODE;
  const Owned<xmlBuffer> buffer(xmlBufferCreate(), xmlBufferFree);
  xmlNodeDump(buffer.get(), node->doc, root ? node->children : node, 0, 0);
  return {root ? Kind::root : Kind::element, reinterpret_cast<const char*>(xmlBufferContent(buffer.get()))};
}

Results::value_type printed(const Value& value) {
  const Kind kind = value->type == XPATH_NUMBER   ? Kind::number
                    : value->type == XPATH_STRING ? Kind::string
                                                  : Kind::boolean;
  return {kind, taken(xmlXPathCastToString(value.get()))};
}

// The names after each `$`, in order.
std::vector<std::string> variables(const std::string& text) {
  std::vector<std::string> names;
  for (std::size_t at = text.find('$'); at != std::string::npos; at = text.find('$', at)) {
    names.emplace_back();
    while (std::isalnum(static_cast<unsigned char>(text[++at])) != 0) names.back() += text[at];
  }
  return names;
}

// Keeps one of the two spellings of each spelled().
std::string in_one_spelling(std::string text, bool is_xquery) {
  for (std::size_t at = text.find('\1'); at != std::string::npos; at = text.find('\1')) {
    const std::size_t middle = text.find('\2');
    const std::size_t end = text.find('\3');
    text.replace(
        at, end + 1 - at,
        is_xquery ? text.substr(at + 1, middle - at - 1) : text.substr(middle + 1, end - middle - 1));
  }
  return text;
}

class Xpath {
 public:
  Value operator()(const std::string& expression, xmlNode* node) {
    auto found = compiled_.find(expression);
    if (found == compiled_.end()) {
      // XPath 1.0 has no `is`. The parentheses keep libxml2 off its shortcut for simple paths.
      std::string text = "(" + in_one_spelling(expression, false) + ")";
      for (std::size_t at = text.find(" is "); at != std::string::npos; at = text.find(" is ")) {
        text.insert(text.find_first_of(" )", at + 4), ")=1").replace(at, 4, "|");
        text.insert(text.rfind('$', at), "count(");
      }
      Owned<xmlXPathCompExpr> code(xmlXPathCompile(bytes(text)), xmlXPathFreeCompExpr);
      found = compiled_.emplace(expression, std::move(code)).first;
    }
    context_->doc = node->doc;
    context_->node = node;
    Value value(xmlXPathCompiledEval(found->second.get(), context_.get()), xmlXPathFreeObject);
    if (!value) throw std::logic_error("libxml2 refuses " + expression);
    return value;
  }

  // Takes the value over.
  void bind(const std::string& variable, xmlXPathObject* value) {
    xmlXPathRegisterVariable(context_.get(), bytes(variable), value);
  }

  // Freeing a node-set reads its nodes, so no variable may outlast its document.
  void unbind() { xmlXPathRegisteredVariablesCleanup(context_.get()); }

 private:
  Owned<xmlXPathContext> context_{xmlXPathNewContext(nullptr), xmlXPathFreeContext};
  std::map<std::string, Owned<xmlXPathCompExpr>> compiled_;
};

struct Standing {
  std::string name;
  Subscription query;
  std::uint64_t from;
};

// One FLWR at one arrival.
class Loops {
 public:
  Loops(const Standing& standing, std::map<std::string, Window>& windows, const Document& arrived,
        Xpath& xpath)
      : query_(standing.query), from_(standing.from), windows_(windows), arrived_(arrived), xpath_(xpath) {}

  Results run() {
    for (const Item& item : query_.items)
      mention(item.expression + " " + item.key + " " + item.each, returned_);
    std::set<std::string> mentioned = returned_;
    mention(query_.where, mentioned);
    bool fresh = false;
    for (std::size_t i = 0; i < query_.wholes.size(); ++i) {
      const std::string name = "W" + std::to_string(i);
      xmlXPathObject* set = xmlXPathNewNodeSet(nullptr);
      for (xmlNode* node : over_window(query_.wholes[i].type, query_.wholes[i].path)) {
        xmlXPathNodeSetAdd(set->nodesetval, node);
        fresh = fresh || (is_new(node) && mentioned.contains(name));
      }
      xpath_.bind(name, set);
    }
    loop(0, fresh);

    std::vector<Found> all;
    std::set<const xmlNode*> seen;
    for (const auto& [key, group] : groups_) {
      for (const Found& each : group)
        if (each.node == nullptr || seen.insert(each.node).second) all.push_back(each);
    }
    if (seen.size() == all.size())
      std::sort(all.begin(), all.end(), [](auto& a, auto& b) { return place(a.node) < place(b.node); });
    Results results;
    for (const Found& each : all)
      results.push_back(each.node != nullptr ? printed(each.node) : each.computed);
    return results;
  }

 private:
  struct Found {
    xmlNode* node;
    Results::value_type computed;
  };

  bool is_new(const xmlNode* node) const { return place(node).first == arrived_.number; }

  // Follows each `let` to what it mentions, and each `for` to the variable that it descends from.
  void mention(const std::string& expression, std::set<std::string>& names) const {
    for (const std::string& name : variables(expression)) {
      names.insert(name);
      for (const Clause& clause : query_.clauses) {
        if (clause.position == name) mention("$" + clause.variable, names);
        if (clause.variable != name || !clause.type.empty()) continue;
        mention(clause.let ? clause.expression : "$" + variables(clause.expression).front(), names);
      }
    }
  }

  Value evaluate(const std::string& expression) { return xpath_(expression, arrived_.root()); }

  std::vector<xmlNode*> over_window(const std::string& type, const std::string& path) {
    std::vector<xmlNode*> found;
    for (const auto& document : windows_[type]) {
      if (document->number < from_) continue;
      for (xmlNode* node : nodes(xpath_(path, document->root()))) found.push_back(node);
    }
    return found;
  }

  void loop(std::size_t index, bool fresh) {
    if (index == query_.clauses.size()) {
      if (!fresh || groups_.contains(key_)) return;
      if (query_.where.empty() || xmlXPathCastToBoolean(evaluate(query_.where).get()) != 0)
        groups_.emplace(key_, give());
      return;
    }
    const Clause& clause = query_.clauses[index];
    if (clause.let) {
      xpath_.bind(clause.variable, evaluate(clause.expression).release());
      loop(index + 1, fresh);
      return;
    }
    const bool keyed = returned_.contains(clause.variable);
    double position = 0;
    for (xmlNode* node : clause.type.empty() ? nodes(evaluate(clause.expression))
                                             : over_window(clause.type, clause.expression)) {
      xpath_.bind(clause.variable, xmlXPathNewNodeSet(node));
      if (!clause.position.empty()) xpath_.bind(clause.position, xmlXPathNewFloat(++position));
      if (keyed) key_.push_back(place(node));
      loop(index + 1, fresh || is_new(node));
      if (keyed) key_.pop_back();
    }
  }

  std::vector<Found> give() {
    std::vector<Found> found;
    for (const Item& item : query_.items) {
      const Value value = evaluate(item.expression);
      if (!item.key.empty()) {
        std::string content;
        for (xmlNode* node : nodes(value)) content += printed(node).second;
        std::string xml = "<r k=\"" + printed(evaluate(item.key)).second;
        xml += content.empty() ? "\"/>" : "\">" + content + "</r>";
        found.push_back({nullptr, {Kind::element, xml}});
      } else if (!item.each.empty()) {
        for (xmlNode* node : nodes(value)) found.push_back({nullptr, printed(xpath_(item.each, node))});
      } else if (value->type == XPATH_NODESET) {
        for (xmlNode* node : nodes(value)) found.push_back({node, {}});
      } else {
        found.push_back({nullptr, printed(value)});
      }
    }
    return found;
  }

  const Subscription& query_;
  std::uint64_t from_;
  std::map<std::string, Window>& windows_;
  const Document& arrived_;
  Xpath& xpath_;
  std::set<std::string> returned_;
  std::vector<Place> key_;  // of the `for` variables in returned_
  std::map<std::vector<Place>, std::vector<Found>> groups_;
};

Results try_on(const std::string& path, const Document& document, Xpath& xpath) {
  const Value value = xpath(path, document.root());
  Results results;
  if (value->type == XPATH_NODESET) {
    for (xmlNode* node : nodes(value)) results.push_back(printed(node));
  } else if (value->type != XPATH_BOOLEAN || value->boolval != 0) {
    results.push_back(printed(value));
  }
  return results;
}

}  // namespace

std::string spelled(const std::string& xquery, const std::string& xpath) {
  return "\1(" + xquery + ")\2(" + xpath + ")\3";
}

std::string Subscription::text() const {
  if (!xpath.empty()) return in_one_spelling(xpath, true);
  const auto source = [](const std::string& type) { return type.empty() ? "" : "docType(\"" + type + "\")"; };
  std::string out = prolog;
  for (const Clause& clause : clauses) {
    const std::string at = clause.position.empty() ? "" : " at $" + clause.position;
    out += clause.let ? "let $" + clause.variable + " := " : "for $" + clause.variable + at + " in ";
    out += source(clause.type) + clause.expression + " ";
  }
  if (!where.empty()) out += "where " + where + " ";
  out += items.size() > 1 ? "return (" : "return ";
  for (const Item& item : items) {
    if (&item != &items.front()) out += ", ";
    out += item.key.empty() ? item.expression : "<r k=\"{" + item.key + "}\">{" + item.expression + "}</r>";
    if (!item.each.empty()) out += " ! " + item.each;
  }
  if (items.size() > 1) out += ")";
  out = in_one_spelling(out, true);
  for (std::size_t at = out.find("$W"); at != std::string::npos; at = out.find("$W")) {
    const Whole& whole = wholes.at(out[at + 2] - '0');
    out.replace(at, 3, source(whole.type) + whole.path);
  }
  return out;
}

struct Evaluator::State {
  Windows sizes;
  std::map<std::string, Window> windows;
  std::vector<Standing> standing;
  std::uint64_t last = 0;
  std::chrono::milliseconds now{0};
  Xpath xpath;
};

Evaluator::Evaluator(Windows windows) : state_(std::make_unique<State>()) {
  state_->sizes = std::move(windows);
}
Evaluator::~Evaluator() = default;

void Evaluator::subscribe(const std::string& name, const Subscription& subscription, std::uint64_t from) {
  for (const Standing& each : state_->standing)
    if (each.name == name && each.query.text() == subscription.text()) return;
  unsubscribe(name);
  state_->standing.push_back({name, subscription, std::max(from, state_->last + 1)});
}

void Evaluator::unsubscribe(const std::string& name) {
  std::erase_if(state_->standing, [&](const Standing& each) { return each.name == name; });
}

std::vector<Report> Evaluator::publish(const std::string& type, const std::string& xml, std::uint64_t number,
                                       std::chrono::milliseconds time) {
  State& state = *state_;
  state.last = number;
  state.now = std::max(state.now, time);
  const Document& arrived =
      *state.windows[type].emplace_back(std::make_unique<Document>(xml, number, state.now));
  for (auto& [name, window] : state.windows) {
    const auto own = state.sizes.by_type.find(name);
    const WindowSize& size = own == state.sizes.by_type.end() ? state.sizes.size : own->second;
    const auto* count = std::get_if<std::uint64_t>(&size);
    while (!window.empty() &&
           (count != nullptr ? window.size() > *count : state.now - window.front()->time > std::get<1>(size)))
      window.pop_front();
  }
  std::vector<Report> reports;
  for (const Standing& each : state.standing) {
    if (number < each.from) continue;
    Results results = each.query.xpath.empty() ? Loops(each, state.windows, arrived, state.xpath).run()
                                               : try_on(each.query.xpath, arrived, state.xpath);
    if (!results.empty()) reports.push_back({each.name, std::move(results)});
  }
  state.xpath.unbind();
  return reports;
}

}  // namespace xsift::naive
