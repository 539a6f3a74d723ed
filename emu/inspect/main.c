/*
 * Reads a capture from standard input and prints what it holds as JSON. Internal:
 * `./manet6 inspect` starts it, and puts the file's name before what it says on standard error.
 */
#include "reader.h"

int main(void)
{
    return read_capture(stdin, stdout, stderr);
}
