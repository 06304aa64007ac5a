// IX: the qualifiers [@k = constant] of many queries at once. It has a tape for each constant, and sends an
// activation only along the one that the element's attribute equals.
//
//   //a[@k = 1], //a[@k = 2], … at <a k="2">     one look-up, and the second query goes on
#pragma once

#include <vector>

#include "runtime/values/number.hpp"
#include "transducers/core/constant_index.hpp"
#include "transducers/core/shared_state.hpp"

namespace xsift::transducers {

class IndexTransducer final : public Transducer {
 public:
  explicit IndexTransducer(const Place& place)
      : Transducer(place),
        attribute_(place.shared.labels.add(place.detail<compiler::Lookup>().attribute)),
        index_(place.detail<compiler::Lookup>().constants),
        tapes_(place.detail<compiler::Lookup>().constants.size()) {
    verdict_ = kTrue;
  }

  void connect(std::uint32_t tape, Receiver& next) override { tapes_[tape] = &next; }

  void activate(Activation activation) override {
    if (shared_.message.kind != compiler::kElement) return;
    for (const xml::Attribute& attribute : shared_.message.cursor->attributes()) {
      if (!attribute_.passes({.kind = compiler::kAttribute, .name = attribute.name})) continue;
      send_along(index_.find(attribute.value), activation);
      if (index_.has_numbers()) {
        send_along(index_.find(runtime::parse_number(attribute.value, shared_.results.rules().strict())),
                   activation);
      }
    }
  }

 private:
  void send_along(std::uint32_t tape, Activation activation) {
    if (tape != kNone) tapes_[tape]->activate(activation);
  }

  runtime::LabelledTest attribute_;
  ConstantIndex index_;
  std::vector<Receiver*> tapes_;
};

}  // namespace xsift::transducers
