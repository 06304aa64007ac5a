#include "xml/lexical/namespaces.hpp"

#include <algorithm>
#include <utility>

#include "xml/events/escape.hpp"

namespace xsift::xml {

void Namespaces::declare(std::uint32_t depth, std::string_view prefix, std::string_view uri) {
  if (prefix == "xml") return;
  std::size_t& innermost = innermost_.try_emplace(std::string(prefix), kNone).first->second;
  const std::size_t hidden = std::exchange(innermost, stack_.size());
  stack_.push_back({std::string(prefix), std::string(uri), depth, hidden, ++serial_});
  bytes_ += prefix.size() + uri.size();
}

void Namespaces::leave(std::uint32_t depth) {
  for (; !stack_.empty() && stack_.back().depth == depth; stack_.pop_back()) {
    const Declaration& last = stack_.back();
    bytes_ -= last.prefix.size() + last.uri.size();
    if (last.hidden == kNone) {
      innermost_.erase(last.prefix);
    } else {
      innermost_[last.prefix] = last.hidden;
    }
  }
}

std::string_view Namespaces::uri_of(std::string_view prefix) const {
  if (prefix == "xml") return "http://www.w3.org/XML/1998/namespace";
  const auto found = innermost_.find(prefix);
  return found == innermost_.end() ? std::string_view() : stack_[found->second].uri;
}

std::vector<Binding> Namespaces::visible_among(std::size_t count) const {
  // Going through the map passes over hidden declarations, of which a deep document may have very many.
  std::vector<std::size_t> places;
  for (const auto& [prefix, place] : innermost_) {
    if (place < count && !stack_[place].uri.empty()) places.push_back(place);
  }
  std::sort(places.begin(), places.end());
  std::vector<Binding> visible;
  visible.reserve(places.size());
  for (const std::size_t place : places) visible.push_back({stack_[place].prefix, stack_[place].uri});
  return visible;
}

std::vector<Binding> Namespaces::own(std::uint32_t depth) const {
  std::vector<Binding> declared;
  for (auto at = stack_.rbegin(); at != stack_.rend() && at->depth == depth; ++at)
    declared.push_back({at->prefix, at->uri});
  std::reverse(declared.begin(), declared.end());
  return declared;
}

const std::shared_ptr<const std::string>& Namespaces::inherited(std::uint32_t depth) {
  std::size_t outer = stack_.size();
  bool hides = false;
  for (; outer > 0 && stack_[outer - 1].depth == depth; --outer) hides |= stack_[outer - 1].hidden != kNone;
  const std::uint64_t serial = outer == 0 ? 0 : stack_[outer - 1].serial;
  if (!hides && serial == inherited_serial_) return inherited_;

  std::string text;
  for (const Binding& binding : visible_among(outer)) append_declaration(text, binding.prefix, binding.uri);
  if (text.empty()) {
    inherited_.reset();
  } else if (!inherited_ || *inherited_ != text) {
    inherited_ = std::make_shared<const std::string>(std::move(text));
  }
  inherited_serial_ = hides ? ++serial_ : serial;
  return inherited_;
}

}  // namespace xsift::xml
