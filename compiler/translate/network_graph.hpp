// The network while it is being built: a Boost.Graph whose equal parts are made once.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "compiler/ir/plan.hpp"

namespace xsift::compiler {

// An output tape of a transducer.
struct Tape {
  Id from = kNoId;
  std::uint32_t number = 0;

  [[nodiscard]] bool exists() const { return from != kNoId; }
  friend bool operator==(const Tape&, const Tape&) = default;
  friend bool operator<(Tape a, Tape b) { return a.from != b.from ? a.from < b.from : a.number < b.number; }
};

std::string key_of(Tape tape);

class NetworkGraph {
 public:
  NetworkGraph();
  NetworkGraph(const NetworkGraph&) = delete;
  NetworkGraph& operator=(const NetworkGraph&) = delete;
  ~NetworkGraph();

  static Tape input() { return {0, 0}; }

  // Adds a transducer that reads `from`. It lies in the same qualifier's branch.
  Tape add(Transducer transducer, Tape from);
  void connect(Tape from, Id to, Edge::Role role = Edge::Role::activation);
  Transducer& at(Id id);

  // These return the transducer that already does the same, if there is one.
  Tape step(TransducerKind kind, const NodeTest& test, Tape from);
  Tape join(std::vector<Tape> tapes);

  // Puts an SP wherever a tape has several readers, and numbers the transducers in topological order.
  std::vector<Transducer> finish();

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace xsift::compiler
