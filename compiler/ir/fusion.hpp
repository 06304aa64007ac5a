// The transducers of a plan that run as one, and the tree of steps that they come to.
//
//   //a[b/@k = 1]/c      root ── a (any depth; needs atom 0) ─┬─ b (a branch, atom 0) ── @k (a branch; one
//   VT)
//                                                              └─ c, whose tape leads on to OU
#pragma once

#include <cstdint>
#include <limits>
#include <vector>

namespace xsift::compiler {

// A transducer's place in Plan::transducers.
using Id = std::uint32_t;
inline constexpr Id kNoId = std::numeric_limits<Id>::max();

// A CH or DE, with all the qualifiers that follow it. They are a function of its atoms: a branch has a
// witness, or a VT holds. An atom is a bit, which is set either among those known to be true or among those
// known to be false.
struct FusedStep {
  using Atoms = std::uint8_t;
  static constexpr unsigned kMostAtoms = 6;
  enum class Verdict : std::uint8_t { no, yes, open };

  struct Test {
    Id transducer;
    Atoms atom;
  };

  Id transducer = kNoId;
  std::uint32_t parent = 0;
  Atoms atom = 0;        // in a branch, its parent's atom that it is a witness for; 0 on the main path
  Id last = kNoId;       // on the main path, the transducer after which the tape leaves the group, if it does
  Id qualifier = kNoId;  // what a candidate that waits for it is said to wait for
  std::vector<Test> tests{};
  unsigned atoms = 0;
  std::vector<Verdict> verdicts{Verdict::yes};  // by the true atoms, plus the false ones shifted past them
};

// A path of child steps from a table's row, whose nodes go straight into a slot of that row.
struct FusedColumn {
  struct Requirement {
    Id attribute;     // a CH
    Id test = kNoId;  // a VT on it
  };

  struct Step {
    Id transducer;
    std::vector<Requirement> required{};  // all that its qualifiers ask
  };

  std::vector<Step> steps;  // to elements
  Id attribute = kNoId;     // the last step, if that is to an attribute
  Id accumulator = kNoId;
};

struct Fusion {
  std::vector<FusedStep> steps;  // the first stands for the root node, and a parent comes before its children
  std::vector<bool> members;     // for each transducer; empty if nothing is fused
  std::vector<FusedColumn> columns{};

  [[nodiscard]] bool has(Id id) const { return id < members.size() && members[id]; }
};

}  // namespace xsift::compiler
