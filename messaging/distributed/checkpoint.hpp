// What a worker keeps in NATS, in the format of docs/nats.md. The position is small and is written after each
// batch. The roster lists the subscriptions, and is written only when they change: in parts, into the slot
// that the stored position does not name, so a crash at any moment leaves a whole checkpoint.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <string_view>

#include "messaging/nats/jetstream.hpp"

namespace xsift::pubsub {

inline constexpr nats::Stream kStateStream{"XSIFT_STATE", "xsift.state.>", nats::Stream::Use::table};

// 64-bit FNV-1a. Stored data depends on both functions, so they never change.
std::uint64_t stable_hash(std::string_view text);
// Shards are numbered from 1.
std::uint32_t shard_of(std::string_view name, std::uint32_t shards);

struct StreamPosition {
  std::uint64_t done = 0;    // every notification up to this document has been acknowledged
  std::int64_t time = 0;     // of that document, which tells this stream from a later one of the same name
  std::uint64_t replay = 1;  // reading from here rebuilds the windows as they were then
  // The first and last of each run of documents that did not fit. They are listed because they might fit in
  // the emptier windows of a replay.
  std::map<std::uint64_t, std::uint64_t> refused{};

  // Only the latest runs are kept, so that a checkpoint stays small.
  void refuse(std::uint64_t first, std::uint64_t last);
  [[nodiscard]] bool has_refused(std::uint64_t document) const;
};

struct RosterEntry {
  std::uint64_t query = 0;  // the hash of the query's text
  std::uint64_t from = 0;   // the first document that it sees
  std::uint64_t done = 0;   // if it came from a shard that was ahead of this one, how far that had got
};
using Roster = std::map<std::string, RosterEntry, std::less<>>;

struct Checkpoint {
  StreamPosition position;
  Roster roster;
};

// Every call is harmless to repeat after Interrupted.
class CheckpointStore {
 public:
  CheckpointStore(std::string group, std::uint32_t shard, std::uint32_t shards);

  // Returns those of the wanted subscriptions that the group already had with the same query, under any
  // number of shards, and a position from which none misses anything. Throws Error for state it cannot read.
  Checkpoint load(nats::JetStream& link, const Roster& wanted);
  void save(nats::JetStream& link, const Checkpoint& checkpoint);
  // Stores a checkpoint in which only the position has changed.
  void advance(nats::JetStream& link, const Checkpoint& checkpoint);

 private:
  struct RosterPlace {
    std::uint64_t slot = 0;
    std::uint64_t parts = 0;
    std::uint64_t hash = 0;
  };
  struct Record;

  static Record read_record(const nats::Stored& stored);
  static Roster read_roster(nats::JetStream& link, const Record& record);
  void write_record(nats::JetStream& link, const StreamPosition& position, const RosterPlace& place) const;

  std::string prefix_;   // of the group's subjects
  std::string subject_;  // of this worker's position
  RosterPlace place_;
};

}  // namespace xsift::pubsub
