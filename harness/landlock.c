/* File confinement. The constants are spelled out so that old kernel headers will do. */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <linux/capability.h>
#include <stdint.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "confine.h"

enum { CREATE_RULESET = 444, ADD_RULE = 445, RESTRICT_SELF = 446 }; /* on every architecture */
enum { ASK_VERSION = 1, RULE_PATH_BENEATH = 1, SCOPE_SOCKETS_AND_SIGNALS = 3 };
enum {
  EXECUTE = 1 << 0,
  WRITE_FILE = 1 << 1,
  READ_FILE = 1 << 2,
  READ_FOLDER = 1 << 3,
  RIGHTS_OF_VERSION_1 = (1 << 13) - 1,
  REFER = 1 << 13,    /* version 2 */
  TRUNCATE = 1 << 14, /* version 3 */
  RIGHTS_ON_FILES = EXECUTE | WRITE_FILE | READ_FILE | TRUNCATE
};

struct ruleset {
  uint64_t handled_files, handled_network, scoped;
};

struct __attribute__((packed)) path_beneath {
  uint64_t allowed;
  int32_t fd;
};

int landlock_version(void) { return (int)syscall(CREATE_RULESET, NULL, 0, ASK_VERSION); }

static uint64_t all_rights(void) {
  int version = landlock_version();
  return RIGHTS_OF_VERSION_1 | (version >= 2 ? REFER : 0) | (version >= 3 ? TRUNCATE : 0);
}

int landlock_new_rules(void) {
  struct ruleset rules = {.handled_files = all_rights()};
  if (landlock_version() >= 6) rules.scoped = SCOPE_SOCKETS_AND_SIGNALS;
  return (int)syscall(CREATE_RULESET, &rules, sizeof rules, 0);
}

int landlock_allow(int rules, const char *path, enum file_access access) {
  struct path_beneath rule = {.fd = open(path, O_PATH | O_CLOEXEC)};
  if (rule.fd < 0) return errno == ENOENT || errno == EACCES ? 0 : -1;
  rule.allowed = READ_FOLDER;
  if (access == MAY_READ) rule.allowed |= READ_FILE | EXECUTE;
  if (access == MAY_WRITE) rule.allowed = all_rights();
  struct stat status;
  if (!fstat(rule.fd, &status) && !S_ISDIR(status.st_mode)) rule.allowed &= RIGHTS_ON_FILES;
  int result = (int)syscall(ADD_RULE, rules, RULE_PATH_BENEATH, &rule, 0);
  close(rule.fd);
  return result;
}

int landlock_enforce(int rules) {
  if (syscall(RESTRICT_SELF, rules, 0)) return -1;
  return close(rules);
}

int drop_privileges(void) {
  struct __user_cap_header_struct header = {_LINUX_CAPABILITY_VERSION_3, 0};
  struct __user_cap_data_struct held[2];
  if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) || syscall(SYS_capget, &header, held)) return -1;
  uint32_t kept = held[0].permitted & (1u << CAP_DAC_OVERRIDE);
  struct __user_cap_data_struct wanted[2] = {{.effective = kept, .permitted = kept}};
  return (int)syscall(SYS_capset, &header, wanted);
}
