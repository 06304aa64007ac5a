#include "xsift/query.hpp"

#include <utility>

#include "base/cpu_count.hpp"
#include "base/unicode.hpp"
#include "base/wording.hpp"
#include "compiler/compile.hpp"
#include "engine/compiled/backend_registry.hpp"
#include "engine/compiled/internals.hpp"
#include "input/source/source.hpp"
#include "output/json/json_scalar.hpp"
#include "xsift/xsift.hpp"

namespace xsift {
namespace {

compiler::Syntax compiler_syntax(Syntax syntax) {
  switch (syntax) {
    case Syntax::xpath: return compiler::Syntax::xpath;
    case Syntax::rpeq: return compiler::Syntax::rpeq;
    case Syntax::guess: break;
  }
  return compiler::Syntax::guess;
}

std::shared_ptr<const std::string> read_dtd(const Options& options) {
  if (options.dtd.empty()) return nullptr;
  try {
    const auto source = input::file_source(options.dtd);
    std::string bytes;
    std::vector<char> block(std::size_t{64} << 10U);
    while (const std::size_t size = source->read(block)) {
      bytes.append(block.data(), size);
      if (bytes.size() > options.max_buffer) throw InputError("it is larger than " + remedy::max_buffer());
    }
    return std::make_shared<const std::string>(std::move(bytes));
  } catch (const InputError& error) {
    throw Error(options.dtd.string() + ": cannot read the DTD: " + error.cause());
  }
}

// Such text may become part of a result, so it must be what an input could have held.
void check_text(std::string_view text, const std::string& what) {
  if (output::as_utf8(text) != text) throw Error(what + " is not UTF-8");
  for (std::size_t at = 0; at < text.size(); at += sequence_size(text[at])) {
    if (const char32_t code = decode_utf8(&text[at]); !is_xml_character(code))
      throw Error(what + " has " + describe_character(code) + ", which XML does not allow");
  }
}

void check_bindings(const Options& options) {
  for (const auto& [name, value] : options.variables)
    check_text(value, "the value of $" + output::as_utf8(name));
  for (const auto& [prefix, uri] : options.namespaces)
    check_text(uri, "the URI of the prefix '" + output::as_utf8(prefix) + "'");
}

compiler::CompileOptions checked_compile_options(const Options& options) {
  if (options.strict && (options.recover || options.salvage))
    throw Error(remedy::strict() + " refuses the faults that " +
                (options.salvage ? remedy::salvage() : remedy::recover()) +
                " repairs; give one or the other");
  return engine::compile_options(options);
}

std::shared_ptr<detail::Compiled> with_options(compiler::Plan plan, const Options& options) {
  auto compiled =
      std::make_shared<detail::Compiled>(detail::Compiled{std::move(plan), options, read_dtd(options)});
  if (options.threads == 0) compiled->options.threads = available_cores();
  return compiled;
}

}  // namespace

compiler::CompileOptions engine::compile_options(const Options& options) {
  check_bindings(options);
  return {.syntax = compiler_syntax(options.syntax),
          .strict = options.strict,
          .namespaces = options.namespaces,
          .variables = options.variables,
          .max_depth = options.max_depth};
}

std::string_view version() noexcept { return XSIFT_VERSION; }

Query::Query(std::shared_ptr<const detail::Compiled> compiled) : compiled_(std::move(compiled)) {}

Query::Query(Query&& other) noexcept { compiled_ = other.compiled_; }

Query& Query::operator=(Query&& other) noexcept {
  compiled_ = other.compiled_;
  return *this;
}

Query Query::compile(std::string_view query, const Options& options) {
  return compile(std::vector<std::string>{std::string(query)}, options);
}

Query Query::compile(std::initializer_list<std::string_view> queries, const Options& options) {
  return compile(std::vector<std::string>(queries.begin(), queries.end()), options);
}

Query Query::compile(const std::vector<std::string>& queries, const Options& options) {
  return engine::compile(queries, {}, options);
}

Query engine::compile(const std::vector<std::string>& queries, const std::vector<std::string>& columns,
                      const Options& options, bool ends_with_fields) {
  compiler::CompileOptions settings = checked_compile_options(options);
  settings.columns = columns;
  settings.ends_with_fields = ends_with_fields;
  return query_of(compiler::compile(queries, settings), options);
}

Query engine::query_of(compiler::Plan plan, const Options& options) {
  const std::shared_ptr<detail::Compiled> compiled = with_options(std::move(plan), options);
  compiled->backend = backend_entry(options.backend).make(compiled->plan);
  return detail::Access::query(compiled);
}

Query engine::without_queries(const Options& options) {
  return detail::Access::query(with_options({.strict = checked_compile_options(options).strict}, options));
}

std::size_t Query::size() const noexcept { return compiled_->plan.queries.size(); }

std::uint64_t Query::write(Input input, std::ostream& out, Format format) const {
  Printer printer(*this, out, {.format = format});
  printer.print(std::move(input));
  printer.finish();
  return printer.statistics().results;
}

std::uint64_t Query::count(Input input) const {
  Printer counter(*this, [](std::string_view) {}, {.count = true});
  counter.print(std::move(input));
  return counter.statistics().results;
}

std::string Query::explain() const {
  return engine::backend_entry(compiled_->options.backend).describe(compiled_->plan);
}

std::string Query::dot() const {
  return engine::backend_entry(compiled_->options.backend).to_dot(compiled_->plan);
}

}  // namespace xsift
