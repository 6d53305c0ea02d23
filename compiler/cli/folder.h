// Fills a folder with files that appear together or not at all.
#ifndef BLOCKC_CLI_FOLDER_H
#define BLOCKC_CLI_FOLDER_H

#include <stdbool.h>
#include <stddef.h>

typedef struct FolderFile {
    const char *path; // inside the folder, with the folder's own path in front
    const char *text;
} FolderFile;

// Makes the folder and its parents where they are missing. After a failure, which it reports, they are gone.
bool write_folder(const char *folder, const FolderFile *files, size_t count);

#endif
