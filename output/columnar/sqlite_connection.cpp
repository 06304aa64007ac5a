#include "output/columnar/sqlite_connection.hpp"

#include <sqlite3.h>

#include <new>
#include <system_error>
#include <utility>

#include "base/shared_library.hpp"
#include "xsift/error.hpp"

namespace xsift::output {
namespace {

constexpr const char* kLibsqliteFile = "libsqlite3.so.0";
constexpr int kLockWaitMilliseconds = 5000;

// clang-format off
#define XSIFT_SQLITE_FUNCTIONS(EACH) \
  EACH(bind_double) EACH(bind_int64) EACH(bind_null) EACH(bind_text64) EACH(busy_timeout) EACH(close_v2) \
  EACH(column_text) EACH(errmsg) EACH(finalize) EACH(limit) EACH(open_v2) EACH(prepare_v2) EACH(reset) \
  EACH(step) EACH(system_errno)
// clang-format on

// A pointer to each of the library's functions, named without the prefix "sqlite3_".
struct Libsqlite {
// NOLINTNEXTLINE(bugprone-macro-parentheses): the argument is the name being declared
#define XSIFT_DECLARE(name) decltype(&sqlite3_##name) name = nullptr;
  XSIFT_SQLITE_FUNCTIONS(XSIFT_DECLARE)
#undef XSIFT_DECLARE
};

Libsqlite load_libsqlite() {
  const SharedLibrary library(kLibsqliteFile, [](const std::string& cause) {
    throw Error("a database needs libsqlite3, which does not load (" + cause + "); install libsqlite3-0");
  });
  Libsqlite functions;
#define XSIFT_LOAD(name) library.load(functions.name, "sqlite3_" #name);
  XSIFT_SQLITE_FUNCTIONS(XSIFT_LOAD)
#undef XSIFT_LOAD
  return functions;
}

const Libsqlite& libsqlite() {
  static const Libsqlite kFunctions = load_libsqlite();
  return kFunctions;
}

}  // namespace

void SqliteConnection::Release::operator()(sqlite3* database) const { libsqlite().close_v2(database); }
void SqliteConnection::Release::operator()(sqlite3_stmt* statement) const { libsqlite().finalize(statement); }

SqliteConnection::SqliteConnection(const std::filesystem::path& file, std::string name)
    : name_(std::move(name)) {
  // With a folder before it, no name is taken for a URI or for ":memory:".
  const std::filesystem::path plain = "." / file;
  sqlite3* database = nullptr;
  const int code =
      libsqlite().open_v2(plain.c_str(), &database, SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX, nullptr);
  database_.reset(database);
  check(code);
  check(libsqlite().busy_timeout(database, kLockWaitMilliseconds));
}

SqliteConnection::Statement SqliteConnection::prepare(const std::string& sql) {
  sqlite3_stmt* statement = nullptr;
  check(libsqlite().prepare_v2(database_.get(), sql.c_str(), -1, &statement, nullptr));
  return Statement(statement);
}

void SqliteConnection::bind_null(const Statement& statement, int place) {
  check(libsqlite().bind_null(statement.get(), place));
}

void SqliteConnection::bind(const Statement& statement, int place, std::int64_t number) {
  check(libsqlite().bind_int64(statement.get(), place, number));
}

void SqliteConnection::bind(const Statement& statement, int place, double number) {
  check(libsqlite().bind_double(statement.get(), place, number));
}

// A null pointer would stand for NULL.
void SqliteConnection::bind(const Statement& statement, int place, std::string_view text) {
  check(libsqlite().bind_text64(statement.get(), place, text.empty() ? "" : text.data(), text.size(),
                                SQLITE_STATIC, SQLITE_UTF8));
}

std::string SqliteConnection::run(const Statement& statement) {
  if (has_failed_) throw Error("cannot write " + name_ + " after an earlier failure");
  std::string first;
  const int code = libsqlite().step(statement.get());
  if (code == SQLITE_ROW) {
    const unsigned char* const text = libsqlite().column_text(statement.get(), 0);
    if (text != nullptr) first = reinterpret_cast<const char*>(text);
  } else if (code != SQLITE_DONE) {
    check(code);
  }
  check(libsqlite().reset(statement.get()));
  return first;
}

std::size_t SqliteConnection::most_columns() const {
  return static_cast<std::size_t>(libsqlite().limit(database_.get(), SQLITE_LIMIT_COLUMN, -1));
}

void SqliteConnection::check(int code) {
  if (code == SQLITE_OK) return;
  has_failed_ = true;
  if (code == SQLITE_NOMEM) throw std::bad_alloc();
  std::string cause = libsqlite().errmsg(database_.get());
  const int number = libsqlite().system_errno(database_.get());
  if (number != 0 && (code == SQLITE_IOERR || code == SQLITE_CANTOPEN))
    cause += " (" + std::generic_category().message(number) + ")";
  throw Error("cannot write " + name_ + ": " + cause);
}

std::string sql_name(std::string_view name) {
  std::string quoted = "\"";
  for (const char byte : name) quoted.append(byte == '"' ? 2 : 1, byte);
  return quoted + '"';
}

}  // namespace xsift::output
