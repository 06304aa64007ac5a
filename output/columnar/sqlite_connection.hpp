// A connection to an SQLite database. libsqlite3 is loaded when the first is made.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>

struct sqlite3;
struct sqlite3_stmt;

namespace xsift::output {

// All calls throw Error. After a failure every later step fails too, since SQLite may have ended the
// transaction, and would then commit each statement by itself.
class SqliteConnection {
 public:
  struct Release {
    void operator()(sqlite3* database) const;
    void operator()(sqlite3_stmt* statement) const;
  };
  // It must not outlast the connection.
  using Statement = std::unique_ptr<sqlite3_stmt, Release>;

  // The file must exist. Messages call it `name`. Closing it rolls back an open transaction.
  SqliteConnection(const std::filesystem::path& file, std::string name);

  Statement prepare(const std::string& sql);
  // Places count from 1. A text must last until the statement has run.
  void bind_null(const Statement& statement, int place);
  void bind(const Statement& statement, int place, std::int64_t number);
  void bind(const Statement& statement, int place, double number);
  void bind(const Statement& statement, int place, std::string_view text);
  // Returns the first value of the first row, as text, or nothing. The statement can then run again.
  std::string run(const Statement& statement);
  void run(const std::string& sql) { run(prepare(sql)); }

  [[nodiscard]] std::size_t most_columns() const;

 private:
  void check(int code);

  std::string name_;
  std::unique_ptr<sqlite3, Release> database_;
  bool has_failed_ = false;
};

// As an identifier in SQL, whatever it holds.
std::string sql_name(std::string_view name);

}  // namespace xsift::output
