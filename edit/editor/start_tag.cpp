#include "edit/editor/start_tag.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>
#include <utility>

#include "base/unicode.hpp"
#include "base/wording.hpp"
#include "xml/events/escape.hpp"

namespace xsift::edit {
namespace {

using Action = Edit::Action;

std::string_view prefix_in(std::string_view name) {
  const std::size_t colon = name.find(':');
  return name.substr(0, colon == std::string_view::npos ? 0 : colon);
}

[[noreturn]] void refuse_character(const MarkedNode& node, char32_t code) {
  if (code < ' ')
    refuse(node, "a comment or an instruction cannot have " + describe_character(code) + " in it");
  refuse(node, "the document's encoding, " + node.spelling->encoder.encoding().name() + ", lacks " +
                   describe_character(code) + ", and a name or comment cannot have a reference instead");
}

std::string encoded_value(const MarkedNode& node, const std::string& value, char quote) {
  std::string escaped;
  xml::append_escaped_attribute(escaped, value);
  for (std::size_t at = 0; quote == '\'' && (at = escaped.find('\'', at)) != std::string::npos;)
    escaped.replace(at, 1, "&apos;");
  std::string bytes;
  node.spelling->encoder.append_text(bytes, escaped);
  return bytes;
}

// The attributes and declarations that a tag gains, and the check of all its names.
class TagNames {
 public:
  TagNames(const MarkedNode& node, const EditPlan& plan) : node_(node), plan_(plan) {}

  // The options' binding of a prefix must not give way to the document's.
  void rename_to(std::string_view name) {
    const std::string prefix(prefix_in(name));
    const auto bound = plan_.namespaces.find(prefix);
    if (prefix.empty() || prefix == "xml" || bound == plan_.namespaces.end()) return use(name);
    declare(prefix, escaped(bound->second));
  }

  // A prefix that is not in scope is declared if the options bind it.
  void use(std::string_view name) {
    const std::string prefix(prefix_in(name));
    if (prefix.empty() || prefix == "xml" || uri_of(prefix)) return;
    const auto bound = plan_.namespaces.find(prefix);
    if (bound == plan_.namespaces.end())
      refuse(node_, "the prefix of '" + std::string(name) + "' is not declared here; bind it with " +
                        remedy::prefix(prefix));
    declare(prefix, escaped(bound->second));
  }

  void add(std::string_view name, std::string_view escaped_value) {
    added.append(" ").append(name).append("=\"").append(escaped_value) += '"';
    names_.emplace_back(name);
  }

  // From `<w a="1" xmlns:p="u">`, as the constructor writes it.
  void add_from(std::string_view holder) {
    for (holder.remove_prefix(2); holder.starts_with(' ');) {
      const std::size_t sign = holder.find('=');
      const std::size_t end = holder.find('"', sign + 2);
      const std::string_view name = holder.substr(1, sign - 1);
      const std::string_view value = holder.substr(sign + 2, end - sign - 2);
      holder.remove_prefix(end + 1);
      if (name.starts_with("xmlns:")) {
        declare(std::string(name.substr(name.find(':') + 1)), std::string(value));
      } else if (name != "xmlns") {
        add(name, value);
      }
    }
  }

  // `kept` are the names of the tag's own attributes, with "" for those that are gone.
  void check(std::vector<std::string> kept) {
    for (const std::string& name : std::vector(names_)) use(name);
    kept.insert(kept.end(), names_.begin(), names_.end());
    std::set<std::pair<std::string, std::string>> seen;
    for (const std::string& name : kept) {
      const std::string prefix(prefix_in(name));
      const std::string space = prefix.empty() ? "" : uri_of(prefix).value_or('<' + prefix);
      if (!name.empty() && !seen.emplace(space, name.substr(name.find(':') + 1)).second)
        refuse(node_, "<" + excerpt(node_.name) + "> would have the attribute '" + excerpt(name) + "' twice");
    }
  }

  std::string added;

 private:
  static std::string escaped(const std::string& uri) {
    std::string text;
    xml::append_escaped_attribute(text, uri);
    return text;
  }

  // It is escaped.
  [[nodiscard]] std::optional<std::string> uri_of(const std::string& prefix) const {
    if (const auto own = declared_.find(prefix); own != declared_.end()) return own->second;
    for (const auto& [bound, uri] : node_.bindings) {
      if (bound == prefix) return escaped(uri);
    }
    return std::nullopt;
  }

  void declare(const std::string& prefix, const std::string& uri) {
    const std::optional<std::string> known = uri_of(prefix);
    if (known == uri) return;
    if (known) refuse(node_, "the prefix '" + prefix + "' of a new name stands for another namespace here");
    declared_[prefix] = uri;
    added.append(" xmlns:").append(prefix).append("=\"").append(uri) += '"';
  }

  const MarkedNode& node_;
  const EditPlan& plan_;
  std::map<std::string, std::string> declared_;
  std::vector<std::string> names_;
};

// What goes after the tag's own attributes.
std::string additions(const MarkedNode& node, const Changes& changes, const EditPlan& plan) {
  TagNames names(node, plan);
  std::vector<std::string> kept = node.has_names ? node.attribute_names : std::vector<std::string>();
  bool may_repeat = false;
  if (changes.own.name != nullptr) names.rename_to(*changes.own.name);
  for (std::size_t index = 0; index < node.attributes.size(); ++index) {
    const MarkedAttribute& attribute = node.attributes[index];
    const Change& change = changes.attributes[index];
    if (!change.appended.empty())
      refuse(node, "only an element can be appended to, and this is an attribute");
    if (!attribute.places && (change.is_removed || change.name != nullptr))
      refuse(node,
             "the attribute '" + excerpt(attribute.name) + "' is a default from the DTD, so it cannot go");
    if (!attribute.places && change.value != nullptr) {
      std::string value;
      xml::append_escaped_attribute(value, *change.value);
      names.add(attribute.name, value);
    }
    if (node.has_names && (change.is_removed || change.name != nullptr))
      kept[attribute.index] = change.is_removed ? "" : *change.name;
    if (change.is_removed || change.name == nullptr) continue;
    names.rename_to(*change.name);
    may_repeat = true;
  }
  for (const Mark* mark : changes.own.appended) {
    if (plan.may_add_attributes[mark->query]) names.add_from(mark->value.value_or("<w/>"));
  }
  if (node.has_names && (may_repeat || !names.added.empty())) names.check(std::move(kept));
  return changes.own.name != nullptr ? node.default_declarations + names.added : std::move(names.added);
}

}  // namespace

void Changes::gather(const MarkedNode& node, const EditPlan& plan) {
  own = {};
  attributes.assign(node.attributes.size(), {});
  marks_.clear();
  for (const Mark& mark : node.marks) {
    if (mark.verdict == runtime::Truth::yes) marks_.push_back(&mark);
  }
  std::ranges::sort(marks_, {}, &Mark::query);
  for (const Mark* mark : marks_) {
    Change& change = mark->attribute == Mark::kOnNode ? own : attributes[mark->attribute];
    const Edit& edit = plan.edits[mark->query];
    switch (edit.action) {
      case Action::remove:
      case Action::keep: change.is_removed = true; break;
      case Action::set: change.value = &edit.argument; break;
      case Action::compute: change.value = mark->value ? &*mark->value : change.value; break;
      case Action::rename: change.name = &edit.argument; break;
      case Action::append: change.appended.push_back(mark); break;
    }
  }
}

void refuse(const MarkedNode& node, const Diagnostic& cause) { throw InputError(cause, node.position); }

std::string encoded(const MarkedNode& node, std::string_view markup) {
  std::string bytes;
  if (const auto lacking = node.spelling->encoder.append_markup(bytes, markup))
    refuse_character(node, *lacking);
  return bytes;
}

std::string encoded_name(const MarkedNode& node, std::string_view name) {
  std::string bytes;
  if (const auto lacking = node.spelling->encoder.append_exactly(bytes, name))
    refuse_character(node, *lacking);
  return bytes;
}

// The values of the holder's attributes have no '>' in them.
std::string_view appended_content(std::string_view value) {
  const std::size_t start = value.find('>') + 1;
  return start == value.size() ? "" : value.substr(start, value.rfind('<') - start);
}

void write_start_tag(const MarkedNode& node, const Changes& changes, const EditPlan& plan, Splicer& splicer) {
  const std::string added = additions(node, changes, plan);
  const auto replace = [&](std::uint64_t from, std::uint64_t to, const std::string& bytes) {
    splicer.copy_to(from);
    splicer.skip_to(to);
    splicer.insert(bytes);
  };
  if (changes.own.name != nullptr)
    replace(node.start.begin + node.spelling->unit, node.start.name_end,
            encoded_name(node, *changes.own.name));
  std::vector<std::size_t> order(node.attributes.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::size_t index) { return node.attributes[index].index; });
  for (const std::size_t index : order) {
    const std::optional<xml::AttributePlaces>& places = node.attributes[index].places;
    const Change& change = changes.attributes[index];
    if (!places) continue;
    if (change.is_removed) {
      replace(places->gap, places->value_end + node.spelling->unit, {});
      continue;
    }
    if (change.name != nullptr) replace(places->name, places->name_end, encoded_name(node, *change.name));
    if (change.value != nullptr)
      replace(places->value, places->value_end, encoded_value(node, *change.value, places->quote));
  }
  if (added.empty()) return;
  const std::string tag = encoded(node, "<" + added + ">");
  const std::size_t unit = node.spelling->unit;
  replace(node.start.attributes_end, node.start.attributes_end, tag.substr(unit, tag.size() - 2 * unit));
}

}  // namespace xsift::edit
