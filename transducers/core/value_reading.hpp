// What VT and AC share: they read a value from each node that activates them, while the node is open.
#pragma once

#include <vector>

#include "runtime/values/value_reader.hpp"
#include "transducers/core/shared_state.hpp"

namespace xsift::transducers {

class ReadingTransducer : public Transducer, protected runtime::ValueReader::Listener, private TextListener {
 public:
  void node_ended(std::uint32_t /*depth*/) override {
    reader_.close();
    if (--open_ == 0) shared_.stop_listening(*this);
  }

 protected:
  ReadingTransducer(const Place& place, const compiler::Reading& reading)
      : Transducer(place),
        reader_(reading, *this, place.shared.results.rules(), place.shared.results.budget(),
                place.plan.argument) {
    if (reading.take == compiler::Reading::Take::language) shared_.tracks_language = true;
  }

  // The value of the node at the message will come to value_read(), under this index.
  [[nodiscard]] std::size_t next_index() const { return open_; }
  void start_reading() {
    if (shared_.message.is_container()) shared_.message.cursor->want_descendants(xml::kCharacters);
    shared_.call_at_own_end(*this);
    if (open_++ == 0) shared_.listen(*this);
    reader_.open();
  }

  runtime::ValueReader reader_;

 private:
  void text(std::string_view piece) override { reader_.feed(piece); }

  std::size_t open_ = 0;
};

}  // namespace xsift::transducers
