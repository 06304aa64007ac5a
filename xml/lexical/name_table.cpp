#include "xml/lexical/name_table.hpp"

#include <algorithm>
#include <span>

#include "base/unicode.hpp"

namespace xsift::xml {

NameEntry& NameTable::intern(std::string_view name, FirstUse use) {
  const bool fits = name.size() < NameEntry::kKeySize;
  const auto probes = std::span(cache_).subspan(fits ? slot_of(name.data(), name.size()) : 0, kProbes);
  if (fits) {
    for (NameEntry* entry : probes) {
      if (entry != nullptr && entry->name.qualified == name) return *entry;
    }
  }
  const auto known = entries_.find(name);
  NameEntry& entry = known != entries_.end() ? *known->second : add(name, use);
  if (fits && !entry.declares_namespace && is_qualified_name(name)) {
    const auto vacant = std::find(probes.begin(), probes.end(), nullptr);
    *(vacant != probes.end() ? vacant : probes.begin()) = &entry;
  }
  return entry;
}

NameEntry& NameTable::add(std::string_view name, FirstUse use) {
  auto entry = std::make_unique<NameEntry>();
  entry->serial = serial_++;
  entry->size = static_cast<std::uint32_t>(name.size());
  if (name.size() < NameEntry::kKeySize) {
    *std::copy(name.begin(), name.end(), entry->key.begin()) = '>';
    entry->name.qualified = {entry->key.data(), name.size()};
  } else {
    entry->long_name = name;
    entry->name.qualified = entry->long_name;
  }
  const std::size_t colon = name.find(':');
  if (colon > 0 && colon < name.size() - 1) entry->name.local_start = static_cast<std::uint32_t>(colon + 1);
  entry->declares_namespace = name == "xmlns" || entry->name.prefix() == "xmlns";

  entry->name.label = static_cast<std::uint32_t>(use);
  const Label label = handler_.classify(entry->name);
  entry->name.label = label.id;
  entry->interest |= label.interest;

  bytes_ += sizeof(NameEntry) + name.size();
  const std::string_view key = entry->name.qualified;
  return *entries_.emplace(key, std::move(entry)).first->second;
}

std::size_t NameTable::sweep() {
  cache_.fill(nullptr);
  followers_.fill({});
  std::erase_if(entries_, [](const auto& item) { return !item.second->kept; });
  std::size_t length = 0;
  for (const auto& [name, entry] : entries_) {
    entry->kept = false;
    entry->first_child = entry->next_sibling = entry.get();
    length += name.size();
  }
  bytes_ = length + entries_.size() * sizeof(NameEntry);
  allowance_ = 2 * bytes_ + kBaseAllowance;  // so that sweeping stays linear however much survives
  return length;
}

}  // namespace xsift::xml
