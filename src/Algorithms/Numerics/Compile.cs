using System.Runtime.CompilerServices;

namespace Composable.Kernels;

/// <summary>How the JIT is to treat a method.</summary>
internal static class Compile
{
    /// <summary>
    /// Optimised from its first call, and never inlined. The JIT would otherwise inline a hot kernel into a small caller, use up
    /// that caller's budget for inlining, and leave each vector operation in the kernel's loop as a call.
    /// </summary>
    public const MethodImplOptions OutOfLine = MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization;

    /// <summary>
    /// Inlined, or else optimised from its first call. In a long generated kernel the JIT stops inlining, and a fit may be over before
    /// it would come back to optimise the helper.
    /// </summary>
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining | MethodImplOptions.AggressiveOptimization;
}
