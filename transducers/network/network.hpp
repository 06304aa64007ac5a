// The SPEX network (Olteanu, Kiesling and Bry, "An Evaluation of Regular Path Expressions with Qualifiers
// against XML Streams"), as a handler of the tokenizer's messages.
#pragma once

#include <memory>

#include "compiler/ir/plan.hpp"
#include "runtime/results/results.hpp"
#include "xml/events/handler.hpp"

namespace xsift::transducers {

class Observer;

// Makes the network for one input. All the arguments must outlive it.
std::unique_ptr<xml::Handler> make_network(const compiler::Plan& plan, runtime::Results& results,
                                           Observer* observer = nullptr);

}  // namespace xsift::transducers
