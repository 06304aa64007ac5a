#include "messaging/broadcast/format/tag_structure.hpp"

#include <charconv>

namespace xsift::fragments {

Sid TagStructure::child(Sid parent, std::string_view name) {
  // The numbers and marks of an entry, and of the `*` that it may get.
  constexpr std::size_t kEntryBytes = 20;
  if (is_anything(parent)) return parent;
  if (name.size() + kEntryBytes > room_ && numbers_.find(parent, name) == records::PathTree::kTop)
    name = compiler::ElementPath::kAnything;
  const auto sid = static_cast<Sid>(numbers_.child(parent, false, name));
  if (sid == paths_.size()) {
    paths_.push_back({parent, std::string(name)});
    if (!is_anything(sid)) room_ -= name.size() + kEntryBytes;
  }
  return sid;
}

std::string TagStructure::text(bool is_complete) const {
  std::string text = is_complete ? "complete" : "growing";
  for (const auto& [parent, name] : std::span(paths_).subspan(1))
    text.append(" ").append(std::to_string(parent)).append(":").append(name);
  return text;
}

std::optional<HeardStructure> read_structure(std::string_view text) {
  const std::string_view state = text.substr(0, text.find(' '));
  if (state != "complete" && state != "growing") return std::nullopt;
  HeardStructure heard{.is_complete = state == "complete"};
  for (text.remove_prefix(state.size()); !text.empty();) {
    const std::string_view entry = text.substr(1, text.find(' ', 1) - 1);
    text.remove_prefix(entry.size() + 1);
    Sid parent = 0;
    const auto [end, error] = std::from_chars(entry.data(), entry.data() + entry.size(), parent);
    const std::string_view rest = entry.substr(end - entry.data());
    if (error != std::errc() || parent >= heard.paths.size() || rest.size() < 2 || rest[0] != ':')
      return std::nullopt;
    heard.paths.push_back({parent, std::string(rest.substr(1))});
  }
  return heard;
}

}  // namespace xsift::fragments
