// A large file, read in chunks by several runs.
//
//   | leader | chunk | chunk | chunk | …
//            ^ if the leader rests here in the state that the chunk began in, the chunk's run takes the lead
//
// If a chunk does not join the leader, its run is thrown away and the leader reads that stretch itself. When
// that keeps happening, the leader reads ever longer stretches alone.
#pragma once

#include <cstdint>
#include <string>

#include "engine/parallel/leader.hpp"

namespace xsift::engine {

// Whether a state at a cut tells all about the query, as partitions need.
bool can_be_cut(const Query& query);
// Whether threads may help with a plain file of this size, and are sure to change nothing.
bool suits_chunks(const Query& query, std::uint64_t size, std::uint64_t chunk_size);

// Takes the leader from the start of the file to some place near its end.
void read_in_chunks(const Query& query, const std::string& name, const input::Source& file,
                    std::uint64_t chunk_size, Leader& leader);

}  // namespace xsift::engine
