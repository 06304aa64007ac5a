// HD: gathers what a table's rows take from outside themselves, once for each anchor.
//
//   ../title on <r><a/><title>T</title><a/></r>     both rows refer to <r>, whose value is known at </r>
//
// It is activated at each node that could be an anchor, and opens its ACs there as a CO does. A row notes the
// depth and number of its anchors. Once an anchor has both a row and a value, the value joins the queue of
// its depth. Anchors of one depth follow one another, so rows ask for them in the order of that queue.
#pragma once

#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "runtime/results/spill_queue.hpp"
#include "transducers/accumulator.hpp"

namespace xsift::transducers {

class HeaderTransducer final : public Transducer, public AccumulatorTransducer::Consumer {
 public:
  HeaderTransducer(const Place& place, runtime::Spill& spill);

  void connect(std::uint32_t tape, Receiver& next) override;
  void attach(std::uint32_t operand, AccumulatorTransducer& accumulator) override;

  void activate(Activation activation) override;
  void tag_ended() override;
  void node_ended(std::uint32_t depth) override;
  [[nodiscard]] bool is_undecided(std::uint32_t context) const override;
  bool preview(std::uint32_t context, std::uint32_t operand, const runtime::Contribution& node) override;
  void completed(std::uint32_t context) override;
  void retired(std::uint32_t /*context*/) override {}

  // The references to the anchors of the row at the message.
  std::string refer();
  // Makes value() that of these references, or returns false if it is not known yet. Rows come in order.
  bool look_up(std::string_view references);
  [[nodiscard]] const runtime::Value& value() const { return value_; }
  // It rises whenever value() changes.
  [[nodiscard]] std::uint64_t version() const { return version_; }

 private:
  // Values, each with its node's number in document order.
  using Finds = std::vector<std::pair<std::uint64_t, runtime::Value>>;

  // The latest anchor at one depth. Its context in the ACs is that depth plus 1; context 0 stays empty.
  struct Level {
    explicit Level(runtime::Spill& spill) : values(spill) {}

    std::uint64_t number = 1;  // of the value that a row would refer to now
    bool was_used = false;
    bool is_open = false;
    bool is_gathering = false;
    bool is_past_limit = false;
    bool has_row = false;
    bool is_queued = false;
    Finds finds;  // only if several anchors count
    std::size_t charged = 0;

    // For siblings: what those that have ended come to.
    bool has_parent = false;  // the end of the parent has been asked for
    bool is_unmerged = false;
    Finds earlier;
    std::uint64_t earlier_count = 0;
    std::size_t earlier_charged = 0;

    runtime::SpillQueue values;
    std::uint64_t loaded_number = 0;
    Finds loaded;
  };

  Level& level_at(std::uint32_t depth);
  static void renumber(Level& level);
  void check_known(std::uint32_t depth);
  void merge_sibling(std::uint32_t depth);
  void add_reference(std::string& references, std::uint32_t depth);
  void enqueue(std::uint32_t depth);
  static bool load(Level& level, std::uint64_t number);
  runtime::Value folded(Finds finds, std::uint64_t count);
  [[nodiscard]] bool has_siblings() const {
    return header_.anchor == compiler::Header::Anchor::preceding_sibling;
  }
  [[nodiscard]] bool merges_ancestors() const { return !header_.is_single && !has_siblings(); }

  const compiler::Header& header_;
  const std::string& holder_;
  runtime::Spill& spill_;
  std::vector<AccumulatorTransducer*> operands_;
  std::vector<Receiver*> paths_;
  std::deque<Level> levels_;
  std::vector<std::uint32_t> open_;       // the depths of the open anchors
  std::vector<std::uint32_t> last_tags_;  // those of the anchors whose limit is the current start tag
  std::optional<std::string> looked_up_;
  runtime::Value value_;
  std::uint64_t version_ = 0;
};

}  // namespace xsift::transducers
