// Pulling. A block is evaluated whole and its results wait in the runtime until they are asked for. An error
// in that block waits behind them.
#pragma once

#include <exception>
#include <optional>

#include "engine/compiled/match_state.hpp"
#include "engine/run/input_members.hpp"
#include "engine/run/run.hpp"
#include "runtime/results/name_hints.hpp"
#include "xsift/query.hpp"

namespace xsift::engine {

class MatchReader {
 public:
  // With `shared`, which must outlast it, hints are left to the caller. With `tokens` (see RunSettings), an
  // element has no xml() or text(), and is for a runtime::ElementReader.
  MatchReader(const Query& query, Input input, Partition partition, runtime::NameHints* shared = nullptr,
              bool tokens = false);

  // Null at the end.
  const Match* current() { return at_match_ ? &match_.match() : next(); }
  const Match* next();
  // For row-number(), before the first match: so many rows came from earlier inputs.
  void number_rows_after(std::uint64_t rows) { rows_ = rows; }

 private:
  [[nodiscard]] bool is_partial() const { return partition_.begin > 0 || partition_.end; }
  bool advance();
  void give_hints();
  bool advance_in_member(Run& run);
  bool take_result(Run& run);
  void begin_partition(Run& run);
  void step(Run& run);
  void check_join(const Run& run) const;

  Query query_;
  Partition partition_;
  const input::Source* file_ = nullptr;  // unless the partition is the whole input
  Notices notices_;
  InputMembers members_;
  std::optional<runtime::NameHints> own_name_hints_;
  runtime::NameHints* name_hints_;  // null once something is found
  std::optional<Run> run_;
  detail::MatchState match_;
  std::exception_ptr member_error_;
  std::exception_ptr error_;
  std::uint64_t rows_ = 0;
  bool tokens_;
  bool at_match_ = false;
};

}  // namespace xsift::engine
