#include "runtime/tree/node_names.hpp"

#include <utility>

namespace xsift::runtime {
namespace {

constexpr std::size_t kMostLingeringBytes = std::size_t{32} << 10U;
// A node and a bucket of the hash table.
constexpr std::size_t kNameTableBytes = 72;

std::size_t quick_hash(std::string_view name) {
  if (name.empty()) return 0;
  const auto byte = [&](std::size_t at) { return std::size_t{static_cast<unsigned char>(name[at])}; };
  return name.size() + 3 * byte(0) + 7 * byte(name.size() / 2) + 13 * byte(name.size() - 1);
}

}  // namespace

std::size_t NodeNames::bytes_of(const Entry& entry) {
  return sizeof(Entry) + kNameTableBytes + entry.key->size();
}

NodeNames::Id NodeNames::hold(const NodeName& name) {
  if (name == NodeName{}) return kNameless;
  Id& id = recent_[quick_hash(name.qualified) % recent_.size()];
  if (entries_[id].name != name) id = find_or_add(name);
  if (entries_[id].holders++ == 0) budget_.charge(bytes_of(entries_[id]), holder_);
  return id;
}

NodeNames::Id NodeNames::find_or_add(const NodeName& name) {
  // No part of XML has a null character. The last byte tells a:b as a name from a:b as a target.
  std::string text(name.qualified);
  text.append(1, '\0').append(name.uri).append(1, '\0').append(name.language);
  text += name.local_start == 0 ? '-' : ':';
  if (const auto known = ids_.find(text); known != ids_.end()) return known->second;
  const Id id = entries_.take();
  const std::string& key = ids_.emplace(std::move(text), id).first->first;
  const std::string_view all = key;
  const std::size_t uri_at = name.qualified.size() + 1;
  entries_[id] = {{all.substr(0, name.qualified.size()), all.substr(uri_at, name.uri.size()),
                   all.substr(uri_at + name.uri.size() + 1, name.language.size()), name.local_start},
                  &key};
  return id;
}

void NodeNames::release(Id id) {
  Entry& entry = entries_[id];
  if (id == kNameless || --entry.holders > 0) return;
  budget_.remove(bytes_of(entry));
  if (std::exchange(entry.listed, true)) return;
  lingering_.push_back(id);
  lingering_bytes_ += bytes_of(entry);
  if (lingering_bytes_ > kMostLingeringBytes) drop_lingering();
}

void NodeNames::drop_lingering() {
  for (const Id id : lingering_) {
    Entry& entry = entries_[id];
    entry.listed = false;
    if (entry.holders > 0) continue;
    ids_.erase(ids_.find(*entry.key));
    entry = {};
    entries_.give_back(id);
  }
  lingering_.clear();
  lingering_bytes_ = 0;
}

}  // namespace xsift::runtime
