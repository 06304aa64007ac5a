// The sink of all that gives the input back. For each run it makes a Rewriting, which is that run's handler
// and has all its state, since a chunk's run goes on as the driver's when it is merged.
#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "engine/run/sink.hpp"
#include "output/xml/splicer.hpp"
#include "runtime/results/source_listener.hpp"
#include "xml/source_map.hpp"

namespace xsift::edit {

using output::Spelling;
using output::Splicer;

class RewriteSink;

class Rewriting : public xml::Handler, protected runtime::SourceListener {
 public:
  Rewriting(RewriteSink& sink, runtime::Results& results);
  ~Rewriting() override;

  // An override must call these.
  void start_input(xml::Cursor& cursor) override;
  void begin_chunk() override { splicer_.begin_chunk(); }
  [[nodiscard]] bool may_take_over() const override { return splicer_.may_take_over(); }
  void take_over(xml::Handler& earlier) override;

 protected:
  // Writes all that is decided. It is called after each block.
  virtual void write_decided() = 0;
  // After a fault of the input, for which nothing more will come.
  virtual void write_before_fault() { write_decided(); }
  // What the held input waits for, as the error says if it is too much.
  [[nodiscard]] virtual std::string reason_for_holding() const = 0;

  // For the current message. It lasts as long as this handler. Throws InputError if nothing can be spliced.
  Spelling& spelling();
  [[nodiscard]] RewriteSink& sink() const { return *sink_; }

  runtime::Results& results_;
  xml::Cursor* cursor_ = nullptr;
  std::optional<xml::SourceMap> source_map_;
  Splicer splicer_;

 private:
  friend class RewriteSink;

  void block_read(std::uint64_t offset, std::string_view bytes) final { splicer_.read(offset, bytes); }
  void block_ended() final;

  RewriteSink* sink_;
  std::deque<Spelling> spellings_;
  Spelling* latest_ = nullptr;
  std::size_t charged_ = 0;
  bool is_writing_ = false;  // it stays set if that has thrown
};

class RewriteSink : public engine::Sink {
 public:
  using Maker = std::function<std::unique_ptr<Rewriting>(RewriteSink&, runtime::Results&)>;

  // It counts for so many things, such as edits, how many nodes each has met. Without `forks`, one thread
  // reads all. The outlet must outlast it.
  RewriteSink(Maker maker, std::size_t counters, engine::Outlet& outlet, bool forks)
      : counts(counters), maker_(std::move(maker)), outlet_(outlet), forks_(forks) {}

  [[nodiscard]] runtime::RunSettings needs() const override { return {}; }
  [[nodiscard]] bool copies_input() const override { return true; }
  std::unique_ptr<xml::Handler> make_handler(runtime::Results& results) override {
    return maker_(*this, results);
  }
  void abandon_input() override;
  std::unique_ptr<Sink> fork(engine::Outlet& outlet) override;
  void merge(Sink& fork) override;

  std::vector<std::uint64_t> counts;

 private:
  friend class Rewriting;

  Maker maker_;
  engine::Outlet& outlet_;
  bool forks_;
  Rewriting* current_ = nullptr;
};

}  // namespace xsift::edit
