// A database that exists is changed in one transaction. A new one is built beside its path and renamed.
#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <optional>
#include <system_error>
#include <utility>
#include <vector>

#include "base/wording.hpp"
#include "output/columnar/sqlite_connection.hpp"
#include "output/columnar/sqlite_table.hpp"
#include "output/columnar/writers.hpp"
#include "xsift/error.hpp"

namespace xsift::output {
namespace {

[[noreturn]] void refuse_database(const std::filesystem::path& path, int number) {
  throw Error("cannot write " + path.string() + ": " + std::generic_category().message(number));
}

// An empty file beside a path, which is removed unless it is moved there.
class DraftFile {
 public:
  explicit DraftFile(std::filesystem::path target) : target_(std::move(target)) {
    std::error_code error;
    // The path leads to no file, so any links end, and the database belongs where they do.
    while (std::filesystem::is_symlink(target_, error))
      target_ = target_.parent_path() / std::filesystem::read_symlink(target_);
    for (int attempt = 0;; ++attempt) {
      path_ =
          target_.parent_path() / (".xsift-" + std::to_string(::getpid()) + '-' + std::to_string(attempt));
      const int descriptor = ::open(path_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
      if (descriptor >= 0) {
        ::close(descriptor);
        return;
      }
      if (errno != EEXIST) refuse_database(target_, errno);
    }
  }
  DraftFile(const DraftFile&) = delete;
  DraftFile& operator=(const DraftFile&) = delete;
  ~DraftFile() {
    if (!path_.empty()) ::unlink(path_.c_str());
  }

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

  // A database that another program has made meanwhile is not replaced.
  void move_to_target() {
    if (::access(target_.c_str(), F_OK) == 0) refuse_database(target_, EEXIST);
    // SQLite would apply to this database what a deleted one has left behind.
    for (const char* suffix : {"-journal", "-wal"}) ::unlink((target_.string() + suffix).c_str());
    int result = ::renameat2(AT_FDCWD, path_.c_str(), AT_FDCWD, target_.c_str(), RENAME_NOREPLACE);
    // Not every file system knows that flag.
    if (result != 0 && (errno == EINVAL || errno == ENOSYS))
      result = std::rename(path_.c_str(), target_.c_str());
    if (result != 0) refuse_database(target_, errno);
    path_.clear();
  }

 private:
  std::filesystem::path target_;
  std::filesystem::path path_;
};

}  // namespace

class SqliteDatabase::State {
 public:
  State(const std::filesystem::path& path, bool force) : name_(path.string()), force_(force) {
    std::error_code error;
    const std::filesystem::file_type type = std::filesystem::status(path, error).type();
    if (type == std::filesystem::file_type::not_found) {
      draft_.emplace(path);
    } else if (error) {
      refuse_database(path, error.value());
    } else if (type != std::filesystem::file_type::regular) {
      throw Error("cannot write " + name_ + ": a database must be a regular file");
    }
    connection_.emplace(draft_ ? draft_->path() : path, name_);
    if (draft_) connection_->run("PRAGMA journal_mode = OFF");
    // A row may come before its parent, and dropping a table must not delete from the user's others.
    connection_->run("PRAGMA foreign_keys = OFF");
    connection_->run("BEGIN IMMEDIATE");
  }

  std::unique_ptr<RowWriter> add_table(TableSchema schema) {
    const std::string table = "the table '" + schema.name + "'";
    if (schema.columns.size() > connection_->most_columns()) {
      throw Error(table + " has " + std::to_string(schema.columns.size()) +
                  " columns, which is too many for SQLite: it takes " +
                  std::to_string(connection_->most_columns()) + "; write Parquet, or " + remedy::columns());
    }
    if (!ask("SELECT 1 WHERE lower(substr(?, 1, 7)) = 'sqlite_'", schema.name).empty())
      throw Error(table + " cannot be made, since SQLite keeps names that start with sqlite_ for itself");
    const std::string holder = holder_of(schema.name);
    if (holder == "table" && !force_)
      throw Error(name_ + ": " + table + " exists already; " + remedy::force() + " replaces it");
    if (holder != "table" && !holder.empty())
      throw Error(name_ + ": " + table + " cannot be made, since an existing " + holder + " has that name");
    if (!schema.parent.empty()) lower_tables_.push_back(schema.name);
    return sqlite_table(*connection_, std::move(schema));
  }

  // An index is made faster from all the rows than row by row.
  void commit() {
    for (const std::string& table : lower_tables_) {
      std::string index = table + "__parent";
      while (!holder_of(index).empty()) index += '_';
      connection_->run("CREATE INDEX " + sql_name(index) + " ON " + sql_name(table) + " (\"_parent\")");
    }
    connection_->run("COMMIT");
    connection_.reset();
    if (draft_) draft_->move_to_target();
  }

 private:
  std::string ask(const std::string& sql, std::string_view name) {
    const SqliteConnection::Statement statement = connection_->prepare(sql);
    connection_->bind(statement, 1, name);
    return connection_->run(statement);
  }

  // "table", "view", "index" or nothing. Triggers have names of their own.
  std::string holder_of(std::string_view name) {
    return ask("SELECT type FROM sqlite_master WHERE name = ? COLLATE NOCASE AND type <> 'trigger'", name);
  }

  std::string name_;
  bool force_;
  std::optional<DraftFile> draft_;
  std::optional<SqliteConnection> connection_;
  std::vector<std::string> lower_tables_;
};

SqliteDatabase::SqliteDatabase(const std::filesystem::path& path, bool force)
    : state_(std::make_unique<State>(path, force)) {}
SqliteDatabase::~SqliteDatabase() = default;

std::unique_ptr<RowWriter> SqliteDatabase::add_table(TableSchema schema) {
  return state_->add_table(std::move(schema));
}

void SqliteDatabase::commit() { state_->commit(); }

}  // namespace xsift::output
