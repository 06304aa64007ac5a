#include "compiler/ir/plan.hpp"

namespace xsift::compiler {
namespace {

const char* abbreviation(TransducerKind kind) {
  switch (kind) {
    case TransducerKind::input: return "IN";
    case TransducerKind::child: return "CH";
    case TransducerKind::descendant:
    case TransducerKind::closure: return "DE";
    case TransducerKind::following_sibling: return "FS";
    case TransducerKind::following: return "FO";
    case TransducerKind::self: return "SE";
    case TransducerKind::variable_creator: return "VC";
    case TransducerKind::split: return "SP";
    case TransducerKind::join: return "JO";
    case TransducerKind::variable_filter: return "VF";
    case TransducerKind::variable_determinant: return "VD";
    case TransducerKind::intersection: return "IS";
    case TransducerKind::difference: return "EX";
    case TransducerKind::value_test: return "VT";
    case TransducerKind::position: return "PO";
    case TransducerKind::computation: return "CO";
    case TransducerKind::accumulator: return "AC";
    case TransducerKind::projection: return "PR";
    case TransducerKind::keeper: return "KE";
    case TransducerKind::index: return "IX";
    case TransducerKind::family: return "FA";
    case TransducerKind::header: return "HD";
    case TransducerKind::output: break;
  }
  return "OU";
}

}  // namespace

std::string label_of(const Transducer& transducer) {
  const std::string name = abbreviation(transducer.kind);
  return transducer.argument.empty() ? name : name + "(" + transducer.argument + ")";
}

std::string qualifier_of(const Transducer& transducer) {
  if (transducer.kind == TransducerKind::variable_creator) return transducer.argument;
  const auto* projection = std::get_if<Projection>(&transducer.detail);
  const bool is_step = projection != nullptr && projection->expr->type == Type::nodes;
  return is_step ? "'" + transducer.argument + "'" : "[" + transducer.argument + "]";
}

}  // namespace xsift::compiler
