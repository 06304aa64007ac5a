#include "engine/compiled/backend_registry.hpp"

#include "backends/hlqt/hlqt.hpp"
#include "backends/twig/twig.hpp"
#include "base/wording.hpp"
#include "transducers/network/network.hpp"
#include "viz/explain/describe.hpp"
#include "viz/explain/dot.hpp"
#include "viz/explain/query_tree_writers.hpp"

namespace xsift::engine {
namespace {

class NetworkBackend final : public runtime::Backend {
 public:
  explicit NetworkBackend(const compiler::Plan& plan) : plan_(plan) {}

  [[nodiscard]] std::unique_ptr<xml::Handler> start(runtime::Results& results) const override {
    return transducers::make_network(plan_, results);
  }

 private:
  const compiler::Plan& plan_;
};

std::unique_ptr<runtime::Backend> make_network_backend(const compiler::Plan& plan) {
  return std::make_unique<NetworkBackend>(plan);
}

// For a backend that explains itself with a query tree.
template <backends::QueryTree (*Picture)(const compiler::Plan&)>
BackendEntry tree_entry(std::string_view name, decltype(BackendEntry::make) make) {
  return {name, make, [](const compiler::Plan& plan) { return viz::describe(Picture(plan)); },
          [](const compiler::Plan& plan) { return viz::to_dot(Picture(plan)); }};
}

template <std::unique_ptr<runtime::Backend> (*Make)(const compiler::Plan&), Backend Which>
std::unique_ptr<runtime::Backend> make_without_flwr(const compiler::Plan& plan) {
  for (std::size_t query = 0; query < plan.queries.size(); ++query) {
    if (plan.queries[query].feeds.empty() && !compiler::contains_bindings(*plan.queries[query].expr))
      continue;
    throw QueryError("the " + std::string(backend_entry(Which).name) +
                         " backend cannot run FLWR, 'if', sequences, constructors or typed values. Use " +
                         remedy::network(),
                     plan.queries[query].expr->span.begin, query);
  }
  return Make(plan);
}

}  // namespace

BackendEntry backend_entry(Backend backend) {
  switch (backend) {
    case Backend::network: return {"network", make_network_backend, viz::describe, viz::to_dot};
    case Backend::hlqt:
      return tree_entry<hlqt::picture>("hlqt", make_without_flwr<hlqt::make_backend, Backend::hlqt>);
    case Backend::twig:
      return tree_entry<twig::picture>("twig", make_without_flwr<twig::make_backend, Backend::twig>);
  }
  throw Error("this build has no such backend; use the network");
}

}  // namespace xsift::engine
