using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Composable.Authoring;

// A Jacobian's kernel keeps each row's results apart. Where there is no place for them, its slopes add up as a gradient's do.
[StructLayout(LayoutKind.Auto)]
public ref partial struct RowSweep
{
    /// <summary>Receives a number for each row from <see cref="FirstRow"/> on, unless it is empty.</summary>
    internal Span<double> Outputs { get; init; }

    /// <summary>Receives those rows' slopes, a column after another, unless it is empty.</summary>
    internal Span<double> Jacobian { get; init; }

    internal int FirstRow { get; init; }

    /// <summary>Takes the row's residual, or its rate of change.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Keep(double output)
    {
        if (!Outputs.IsEmpty)
            Outputs[_current - FirstRow] = output;
    }

    /// <summary>Takes each lane's residual, or its rate of change.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Keep(Vector<double> outputs)
    {
        if (!Outputs.IsEmpty)
            Write(outputs, Outputs.Slice(_current - FirstRow, _next - _current));
    }

    /// <summary>Moves the row's slopes from <see cref="Sums"/> into the Jacobian.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void EndRow()
    {
        if (Jacobian.IsEmpty)
            return;

        for (int j = 0; j < Sums.Length; j++)
        {
            Jacobian[(j * Outputs.Length) + _current - FirstRow] = Sums[j];
            Sums[j] = 0;
        }
    }

    /// <summary>Moves each lane's slopes from <see cref="LaneSums"/> into the Jacobian.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void EndLanes()
    {
        if (Jacobian.IsEmpty)
            return;

        for (int j = 0; j < LaneSums.Length; j++)
        {
            Write(LaneSums[j], Jacobian.Slice((j * Outputs.Length) + _current - FirstRow, _next - _current));
            LaneSums[j] = default;
        }
    }

    /// <summary>Writes as many lanes as there are rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Write(Vector<double> lanes, Span<double> rows)
    {
        if (rows.Length == Vector<double>.Count)
        {
            lanes.CopyTo(rows);
            return;
        }

        for (int lane = 0; lane < rows.Length; lane++)
            rows[lane] = lanes[lane];
    }
}
