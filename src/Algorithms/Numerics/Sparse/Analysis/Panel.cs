using System.Runtime.CompilerServices;

namespace Composable.Kernels;

/// <summary>
/// Consecutive rows of U = D·Lᵀ, stored as a dense matrix of <see cref="Width"/> rows. Its first columns are the panel's own variables, of
/// which only the upper triangle counts, and the others are those of its runs. Variables are numbered in the order of elimination.
/// </summary>
internal struct Panel
{
    /// <summary>Its first variable, and how many it has.</summary>
    public int First, Width;

    /// <summary>The length of its rows, and where the first starts among the factor's values.</summary>
    public int Height, Offset;

    /// <summary>Its runs and its updates end where those of the next panel start.</summary>
    public int FirstRun, FirstUpdate;

    /// <summary>A vector that starts at the last entry must not reach the next panel, which may be another thread's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long Room(int width, int height) => ((long)width * height) + Vector<double>.Count - 1;
}

/// <summary>Consecutive variables, all of one panel.</summary>
internal record struct Run(int First, int Length);

/// <summary>The part of an earlier panel that changes a later one: its runs from this one on, which starts at this column.</summary>
internal record struct PanelUpdate(int Source, int Run, int Column);
