// Linked into the native binary for Linux x64. It is C because it must run before the .NET runtime starts,
// which on such a processor would abort without saying what is missing.
#include <stdio.h>
#include <stdlib.h>

// ExitCode.BadInput.
enum { BadInput = 2 };

__attribute__((constructor)) static void require_avx2(void)
{
  __builtin_cpu_init();
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && __builtin_cpu_supports("bmi2"))
    return;

  fputs("error: This build needs a processor with AVX2, FMA and BMI2, and this one lacks some. A virtual machine may hide them.\n"
        "Install the .NET tool Composable.Cli, which suits any processor, or publish with -p:IlcInstructionSet=x86-64-v2.\n", stderr);
  exit(BadInput);
}
