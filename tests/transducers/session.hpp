// A run of the network, with its parts laid open.
#pragma once

#include <string>
#include <vector>

#include "compiler/compile.hpp"
#include "transducers/network/network.hpp"
#include "xml/tokenizer.hpp"

namespace xsift::transducers {

struct Session {
  explicit Session(const std::string& query, runtime::RunSettings settings = {})
      : Session(std::vector{query}, std::move(settings)) {}
  explicit Session(const std::vector<std::string>& queries, runtime::RunSettings settings = {},
                   const compiler::CompileOptions& options = {})
      : plan(compiler::compile(queries, options)),
        results(plan, std::move(settings)),
        network(make_network(plan, results)),
        tokenizer(*network, {}) {}

  // The results that these bytes release, each followed by a semicolon.
  std::string feed(std::string_view bytes) {
    tokenizer.feed(bytes);
    return released();
  }
  std::string finish() {
    tokenizer.finish();
    return released();
  }
  std::string released() {
    std::string text;
    for (runtime::Result result; results.next(result);) text.append(result.content).append(";");
    return text;
  }

  compiler::Plan plan;
  runtime::Results results;
  std::unique_ptr<xml::Handler> network;
  xml::Tokenizer tokenizer;
};

}  // namespace xsift::transducers
