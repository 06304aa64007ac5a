#include "messaging/broadcast/client/assembler.hpp"

#include <algorithm>

#include "xsift/error.hpp"

namespace xsift::fragments {
namespace {

constexpr std::size_t kBytesOfEntry = 112;

}  // namespace

Assembler::Store::iterator Assembler::drop(Store::iterator part) {
  bytes_ -= part->second.body.size() + kBytesOfEntry;
  return held_.erase(part);
}

const Assembler::Open* Assembler::find_open(std::uint64_t id) const {
  const auto found =
      std::ranges::lower_bound(open_, id, {}, [](const Open& open) { return open.place.first; });
  return found != open_.end() && found->place.first == id ? &*found : nullptr;
}

std::vector<Sid> Assembler::restrict_to(std::vector<bool> needed, Placeholders placeholders) {
  placeholders_ = std::move(placeholders);
  needed_ = std::move(needed);
  // A filler that has been begun must be ended.
  for (const Open& open : open_) {
    if (open.sid < needed_.size() && (open.used != 0 || open.place.second != 0)) needed_[open.sid] = true;
  }
  for (auto part = held_.begin(); part != held_.end();)
    part = is_needed(part->second.sid) ? std::next(part) : drop(part);
  std::vector<Sid> sids;
  for (Sid sid = 0; sid < needed_.size(); ++sid) {
    if (needed_[sid]) sids.push_back(sid);
  }
  return sids;
}

bool Assembler::wants(const Message& filler) const {
  if (!is_needed(filler.sid) || held_.contains({filler.id, filler.part})) return false;
  if (filler.id > last_hole_) return true;
  const Open* open = find_open(filler.id);
  return open != nullptr && filler.part >= open->place.second;
}

void Assembler::hold(const Message& filler) {
  held_.try_emplace({filler.id, filler.part}, Held{filler.sid, filler.is_last, std::string(filler.body)});
  bytes_ += filler.body.size() + kBytesOfEntry;
}

void Assembler::enter(Hole hole) {
  if (hole.id <= last_hole_) {
    const std::string found = "filler " + std::to_string(open_.back().place.first) +
                              " has a hole for filler " + std::to_string(hole.id);
    throw InputError(find_open(hole.id) != nullptr
                         ? "the holes form a cycle: " + found + ", which it is part of"
                         : found + ", which comes earlier in the document");
  }
  last_hole_ = hole.id;
  open_.push_back({{hole.id, 0}, hole.sid});
}

void Assembler::assemble(std::string& out, std::size_t enough) {
  while (!open_.empty() && out.size() < enough) {
    Open& open = open_.back();
    if (!is_needed(open.sid)) {
      placeholders_.append(open.sid, out);
      open_.pop_back();
      continue;
    }
    const auto part = held_.find(open.place);
    if (part == held_.end()) return;
    std::string_view rest = std::string_view(part->second.body).substr(open.used);
    if (const std::optional<Hole> hole = take_until_hole(rest, out)) {
      open.used = part->second.body.size() - rest.size();
      enter(*hole);
      continue;
    }
    open = {{open.place.first, open.place.second + 1}, open.sid};
    if (part->second.is_last) open_.pop_back();
    drop(part);
  }
}

}  // namespace xsift::fragments
