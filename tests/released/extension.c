/* An extension as a user built it, against the headers of a release in include-N/.
 * It finds each entry of the table by name, where that release's header says it lies. */
#include <halfturn_capsule.h>

#include <string.h>

typedef void (*entry)(void);

entry find_entry(const char *name)
{
    const ht_table *table = ht_import_table();
    if (table == NULL)
        return NULL;
#define ENTRY(member)                                                                              \
    if (strcmp(name, #member) == 0)                                                                \
        return (entry)table->member;
    ENTRIES
    return NULL;
}
