// Switches for the paper's optimisations, so that each can be tested and measured alone.
#pragma once

namespace xsift::pubsub {

// None of them changes an answer. The Structure Index is in use once there has been training.
struct Optimisations {
  bool normalisation = true;
  bool join_tree = true;  // without it, each subscription does its own joins
  bool constraint_table = true;
  bool reordering = true;
  bool buffer_pool = true;
};

}  // namespace xsift::pubsub
