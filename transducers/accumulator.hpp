// AC: the end of a path whose nodes are counted, summed or read. It is to an accumulator what VD is to a
// variable.
//
//   a[count(b[c]) > 1] on <a><b><c/></b>…     <b> waits under its formula, and is counted at <c>
//
// It has an accumulator for each open context of its CO. A node goes to each one that its route leads to,
// once its value is read and its formula is true. Nodes that wait for the same formula are merged.
#pragma once

#include <vector>

#include "runtime/values/fold.hpp"
#include "transducers/core/value_reading.hpp"

namespace xsift::transducers {

class AccumulatorTransducer final : public ReadingTransducer,
                                    private Routes::Destination,
                                    private runtime::Watcher {
 public:
  // The CO, FA or HD that owns this AC. It numbers the contexts, and reuses the numbers.
  class Consumer {
   public:
    virtual void attach(std::uint32_t operand, AccumulatorTransducer& accumulator) = 0;
    [[nodiscard]] virtual bool is_undecided(std::uint32_t context) const = 0;
    // A node is about to be added. Returns whether it is still needed.
    virtual bool preview(std::uint32_t context, std::uint32_t operand, const runtime::Contribution& node) = 0;
    // The value is final.
    virtual void completed(std::uint32_t context) = 0;
    // Nothing refers to the accumulator any more. It has completed before.
    virtual void retired(std::uint32_t context) = 0;

   protected:
    ~Consumer() = default;
  };

  AccumulatorTransducer(const Place& place, Consumer& consumer);

  void activate(Activation activation) override;

  [[nodiscard]] runtime::Fold fold() const { return fold_; }
  // Starts an empty accumulator. It is open until close(), or until the last route to it is gone.
  void open(std::uint32_t context, bool ordered);
  std::uint32_t route_to(std::uint32_t context) { return shared_.routes.open(*this, context); }
  void close(std::uint32_t context) { closed(context); }
  // Frees what it has gathered.
  void discard(std::uint32_t context);

  [[nodiscard]] bool is_complete(std::uint32_t context) const { return contexts_[context].complete; }
  // Whether no node that it has got waits for its value or its formula.
  [[nodiscard]] bool is_settled(std::uint32_t context) const { return contexts_[context].unsettled == 0; }
  [[nodiscard]] std::uint64_t count(std::uint32_t context) const {
    return contexts_[context].gathered.count();
  }
  runtime::Value value(std::uint32_t context);

  // For the one context at the top of a query, when the input is read in chunks.

  // Whether no node waits, and what it has gathered has no bearing on what it will gather.
  [[nodiscard]] bool top_rests() const;
  void begin_top_chunk();
  // Waiting nodes are merged when formulas are tidied, which changes the rounding of a sum. When that happens
  // depends on all the run's past once it has been crowded, so from then on a sum stays with one run.
  [[nodiscard]] bool rounds_as_one_run() const;
  void follow_top(AccumulatorTransducer& earlier);

 private:
  struct Context {
    runtime::Accumulator gathered;
    std::size_t charged = 0;
    std::uint64_t unsettled = 0;  // nodes that wait for their value or their formula
    bool open = false;
    bool satisfied = false;  // later nodes cannot matter
    bool complete = false;
  };

  struct OpenNode {
    std::uint64_t serial;
    std::size_t begin;  // in arrivals_
    std::size_t end;
  };

  struct Waiting {
    runtime::Contribution node;
    std::uint32_t context;
    runtime::Formulas::Watch watch = kNone;  // kNone in a free slot
  };

  void closed(std::uint32_t context) override;
  [[nodiscard]] bool wants_more(std::uint32_t context) const override;
  void value_read(std::size_t index, runtime::Value&& value) override;
  void determined(std::uint32_t token, bool value) override;
  void regroup() override;

  void distribute(const OpenNode& node, runtime::Value&& value);
  void offer(Routes::Arrival arrival, runtime::Contribution&& node);
  void settle(std::uint32_t context, runtime::Contribution* accepted);
  runtime::Contribution stop_waiting(std::uint32_t slot);
  void update(std::uint32_t context);

  Consumer& consumer_;
  const std::string& holder_;
  runtime::Fold fold_;
  std::uint32_t operand_;
  std::uint32_t watcher_;
  std::vector<Context> contexts_;
  std::vector<OpenNode> open_nodes_;
  std::vector<Routes::Arrival> arrivals_;
  Pool<Waiting> waiting_;
};

}  // namespace xsift::transducers
