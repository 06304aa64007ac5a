#include "messaging/distributed/checkpoint.hpp"

#include <algorithm>
#include <optional>
#include <set>
#include <sstream>
#include <tuple>
#include <utility>

namespace xsift::pubsub {
namespace {

constexpr std::string_view kCheckpointOpening = "xsift checkpoint ";
constexpr std::uint64_t kCheckpointVersion = 1;
constexpr std::size_t kMostRefusedRuns = 1000;

std::string position_subject(const std::string& prefix, std::uint32_t shard, std::uint32_t shards) {
  return prefix + std::to_string(shards) + "." + std::to_string(shard);
}

std::string part_subject(const std::string& position, std::uint64_t slot, std::uint64_t part) {
  return position + "." + std::to_string(slot) + "." + std::to_string(part);
}

[[noreturn]] void refuse_checkpoint(const std::string& subject) {
  throw Error("the checkpoint at " + subject + " is damaged; to start afresh, purge that subject from " +
              kStateStream.name + " or use another group");
}

}  // namespace

std::uint64_t stable_hash(std::string_view text) {
  std::uint64_t hash = 0xCBF29CE484222325;
  for (const char byte : text) hash = (hash ^ static_cast<unsigned char>(byte)) * 0x100000001B3;
  return hash;
}

std::uint32_t shard_of(std::string_view name, std::uint32_t shards) {
  // The low bits of the hash are not used alone, since they depend only on the low bits of each byte.
  const std::uint64_t hash = stable_hash(name);
  return static_cast<std::uint32_t>(hash ^ (hash >> 32U)) % shards + 1;
}

void StreamPosition::refuse(std::uint64_t first, std::uint64_t last) {
  for (auto run = refused.begin(); run != refused.end();) {
    const bool touches = run->first <= last + 1 && first <= run->second + 1;
    if (touches) std::tie(first, last) = std::pair(std::min(first, run->first), std::max(last, run->second));
    run = touches ? refused.erase(run) : std::next(run);
  }
  refused.emplace(first, last);
  if (refused.size() > kMostRefusedRuns) refused.erase(refused.begin());
}

bool StreamPosition::has_refused(std::uint64_t document) const {
  const auto later = refused.upper_bound(document);
  return later != refused.begin() && std::prev(later)->second >= document;
}

struct CheckpointStore::Record {
  std::string subject;
  std::uint64_t sequence = 0;
  StreamPosition position;
  RosterPlace place;
  std::optional<Roster> roster;  // once it has been needed
};

CheckpointStore::CheckpointStore(std::string group, std::uint32_t shard, std::uint32_t shards)
    : prefix_("xsift.state." + std::move(group) + "."), subject_(position_subject(prefix_, shard, shards)) {}

CheckpointStore::Record CheckpointStore::read_record(const nats::Stored& stored) {
  Record record{.subject = stored.message.subject, .sequence = stored.sequence};
  if (!stored.message.data.starts_with(kCheckpointOpening)) refuse_checkpoint(record.subject);
  std::istringstream text(stored.message.data.substr(kCheckpointOpening.size()));
  std::uint64_t version = 0;
  if (text >> version && version != kCheckpointVersion) {
    throw Error("the checkpoint at " + record.subject + " has version " + std::to_string(version) +
                ", but this xsift reads version 1; use the xsift that wrote it, or another group");
  }
  text >> record.position.done >> record.position.time >> record.position.replay >> record.place.slot >>
      record.place.parts >> record.place.hash;
  if (!text || record.position.replay == 0 || record.place.slot > 1) refuse_checkpoint(record.subject);
  for (std::uint64_t first = 0, last = 0; text >> first >> last;) record.position.refuse(first, last);
  return record;
}

Roster CheckpointStore::read_roster(nats::JetStream& link, const Record& record) {
  std::string whole;
  for (std::uint64_t part = 0; part < record.place.parts; ++part) {
    const auto stored = link.last(kStateStream, part_subject(record.subject, record.place.slot, part));
    if (!stored) refuse_checkpoint(record.subject);
    whole += stored->message.data;
  }
  if (stable_hash(whole) != record.place.hash) refuse_checkpoint(record.subject);
  Roster roster;
  std::istringstream text(whole);
  std::string name;
  for (RosterEntry entry; text >> name >> entry.query >> entry.from >> entry.done;)
    roster.emplace(name, entry);
  return roster;
}

Checkpoint CheckpointStore::load(nats::JetStream& link, const Roster& wanted) {
  std::map<std::string, Record> records;
  std::set<std::uint32_t> divisions;
  for (const std::string& subject : link.open(kStateStream, prefix_ + "*.*").subjects) {
    const auto stored = link.last(kStateStream, subject);
    if (!stored) continue;
    std::uint32_t shards = 0;
    if (!(std::istringstream(subject.substr(prefix_.size())) >> shards) || shards == 0)
      refuse_checkpoint(subject);
    divisions.insert(shards);
    records.emplace(subject, read_record(*stored));
  }
  if (const auto own = records.find(subject_); own != records.end()) place_ = own->second.place;

  Checkpoint merged;
  std::set<const Record*> taken;
  for (const auto& [name, want] : wanted) {
    // Of the workers that were ever responsible for this name, the last to write knows what became of it.
    Record* latest = nullptr;
    for (const std::uint32_t shards : divisions) {
      const auto found = records.find(position_subject(prefix_, shard_of(name, shards), shards));
      if (found != records.end() && (latest == nullptr || found->second.sequence > latest->sequence))
        latest = &found->second;
    }
    if (latest == nullptr) continue;
    if (!latest->roster) latest->roster = read_roster(link, *latest);
    const auto known = latest->roster->find(name);
    if (known == latest->roster->end() || known->second.query != want.query) continue;

    const StreamPosition& theirs = latest->position;
    if (taken.insert(latest).second) {
      StreamPosition& own = merged.position;
      if (taken.size() == 1 || theirs.done < own.done)
        std::tie(own.done, own.time) = std::tie(theirs.done, theirs.time);
      own.replay = taken.size() == 1 ? theirs.replay : std::min(theirs.replay, own.replay);
      for (const auto& [first, last] : theirs.refused) own.refuse(first, last);
    }
    merged.roster[name] = {want.query, known->second.from, std::max(known->second.done, theirs.done)};
  }
  return merged;
}

void CheckpointStore::save(nats::JetStream& link, const Checkpoint& checkpoint) {
  std::string whole;
  for (const auto& [name, entry] : checkpoint.roster) {
    const std::uint64_t ahead = entry.done > checkpoint.position.done ? entry.done : 0;
    whole += name + " " + std::to_string(entry.query) + " " + std::to_string(entry.from) + " " +
             std::to_string(ahead) + "\n";
  }
  RosterPlace place = place_;
  if (stable_hash(whole) != place.hash) {
    place = {.slot = 1 - place_.slot, .hash = stable_hash(whole)};
    // A part comes back in base 64, inside JSON.
    const std::uint64_t size = std::max<std::uint64_t>(link.open(kStateStream).largest_message / 2, 1);
    for (std::size_t start = 0; start < whole.size(); start += size) {
      const nats::Message part{part_subject(subject_, place.slot, place.parts++), whole.substr(start, size)};
      link.store(part);
    }
  }
  write_record(link, checkpoint.position, place);
  place_ = place;
}

void CheckpointStore::advance(nats::JetStream& link, const Checkpoint& checkpoint) {
  if (link.last(kStateStream, subject_)) {
    write_record(link, checkpoint.position, place_);
    return;
  }
  // Somebody has deleted or purged the state, and the roster with it.
  place_ = {};
  save(link, checkpoint);
}

void CheckpointStore::write_record(nats::JetStream& link, const StreamPosition& position,
                                   const RosterPlace& place) const {
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text << kCheckpointOpening << kCheckpointVersion << '\n'
       << position.done << ' ' << position.time << ' ' << position.replay << '\n'
       << place.slot << ' ' << place.parts << ' ' << place.hash << '\n';
  for (const auto& [first, last] : position.refused) text << first << ' ' << last << '\n';
  link.store({subject_, text.str()});
}

}  // namespace xsift::pubsub
