#include "messaging/broadcast/client/placeholders.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "engine/query_facts.hpp"
#include "runtime/results/name_hints.hpp"

namespace xsift::fragments {
namespace {

// A strict run wants a prefix declared, and the declaration may have been dropped.
std::string lone_start_tag(const std::string& name) {
  const std::string prefix = name.substr(0, name.find(':'));
  const bool declares = !prefix.empty() && prefix != name && prefix != "xml" && prefix != "xmlns";
  return '<' + name + (declares ? " xmlns:" + prefix + "='urn:dropped'>" : ">");
}

}  // namespace

Placeholders::Placeholders(const Query& query, const Paths& paths) : paths_(&paths) {
  constexpr std::size_t kMostShown = 64;
  const std::multimap<std::string, std::string> tested = engine::tested_names(query);
  std::set<std::string_view> met;
  for (Sid sid = 1; sid < paths.size() && shown_.size() < kMostShown; ++sid) {
    const std::string_view name = paths[sid].name;
    if (!met.insert(name).second) continue;
    const std::string likeness = engine::likeness_of(name);
    const auto is_misspelt = [&](const auto& entry) {
      return runtime::is_misspelling(entry.first, likeness);
    };
    // The exact name is shown too, or a hint might say that the document lacks it.
    if (tested.contains(likeness) ||
        (tested.size() <= kMostShown && std::ranges::any_of(tested, is_misspelt)))
      shown_.push_back(sid);
  }
  leads_to_shown_.resize(paths.size());
  for (Sid sid : shown_) {
    for (; sid != 0; sid = paths[sid].parent) leads_to_shown_[sid] = true;
  }
}

void Placeholders::append(Sid sid, std::string& out) {
  // The query sees no comment here. Without one, "]]" before the hole and ">" after it would meet.
  out += "<!---->";
  if (sid >= leads_to_shown_.size() || !leads_to_shown_[sid]) return;
  leads_to_shown_[sid] = false;
  for (Sid at : shown_) {
    std::vector<Sid> upward;
    for (; at >= sid; at = (*paths_)[at].parent) upward.push_back(at);
    if (upward.empty() || upward.back() != sid) continue;
    for (std::size_t i = upward.size(); i-- > 0;) out += lone_start_tag((*paths_)[upward[i]].name);
    for (const Sid open : upward) out.append("</").append((*paths_)[open].name).append(">");
  }
}

}  // namespace xsift::fragments
