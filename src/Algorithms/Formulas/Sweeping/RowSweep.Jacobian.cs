using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Composable.Authoring;

// A Jacobian's kernel keeps each row's results apart. Where there is no place for them, its slopes add up as a gradient's do.
[StructLayout(LayoutKind.Auto)]
public ref partial struct RowSweep
{
    /// <summary>The number of a row's outputs.</summary>
    internal int Width { get; init; } = 1;

    /// <summary>Receives the outputs of the rows from <see cref="FirstRow"/> on, unless it is empty.</summary>
    internal Span<double> Outputs { get; init; }

    /// <summary>Receives their rates or their places in a trace, unless it is empty.</summary>
    internal Span<double> Twins { get; init; }

    /// <summary>Receives their slopes, a column after another, unless it is empty.</summary>
    internal Span<double> Jacobian { get; init; }

    /// <summary>Receives for each of those rows whether it met a tie, unless it is empty.</summary>
    internal Span<bool> Doubts { get; init; }

    /// <summary>The factor of every output of the model. If it is empty, <see cref="Picked"/> counts.</summary>
    internal ReadOnlySpan<double> Factors { get; init; }

    /// <summary>The one output of each row whose slopes are wanted.</summary>
    internal int Picked { get; set; }

    internal int FirstRow { get; init; }

    /// <summary>The weight of an output in the sum whose gradient the kernel finds.</summary>
    [MethodImpl(Compile.Inline)]
    public readonly double Factor(int row, int output) => !Factors.IsEmpty ? Factors[(row * Width) + output] : output == Picked ? 1 : 0;

    /// <summary>Takes the row's only residual, or its rate of change.</summary>
    [MethodImpl(Compile.Inline)]
    public readonly void Keep(double output) => Keep(0, output);

    /// <summary>Takes each lane's only residual, or its rate of change.</summary>
    [MethodImpl(Compile.Inline)]
    public readonly void Keep(Vector<double> outputs) => Keep(0, outputs);

    /// <summary>Takes one of the row's outputs.</summary>
    [MethodImpl(Compile.Inline)]
    public readonly void Keep(int index, double output)
    {
        if (!Outputs.IsEmpty)
            Outputs[PositionOf(index)] = output;
    }

    /// <summary>Takes one of each lane's outputs.</summary>
    [MethodImpl(Compile.Inline)]
    public readonly void Keep(int index, Vector<double> outputs)
    {
        if (!Outputs.IsEmpty)
            Write(outputs, Outputs[PositionOf(index)..]);
    }

    /// <summary>Takes one of the row's outputs, with its rate of change or its place in a trace.</summary>
    [MethodImpl(Compile.Inline)]
    public readonly void Keep(int index, double output, double twin)
    {
        Keep(index, output);
        Twins[PositionOf(index)] = twin;
    }

    /// <summary>Takes one of each lane's outputs, with its rate of change or its place in a trace.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public readonly void Keep(int index, Vector<double> outputs, Vector<double> twins)
    {
        Keep(index, outputs);
        Write(twins, Twins[PositionOf(index)..]);
    }

    /// <summary>Notes whether the row met a tie.</summary>
    public readonly void Doubt(bool isTied)
    {
        if (!Doubts.IsEmpty)
            Doubts[_current - FirstRow] = isTied;
    }

    /// <summary>Notes which lanes met a tie.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public readonly void Doubt(Vector<double> isTied)
    {
        for (int row = _current; row < _next && !Doubts.IsEmpty; row++)
            Doubts[row - FirstRow] = FormulaLanes.Has(isTied, row - _current);
    }

    /// <summary>Moves the row's slopes from <see cref="Sums"/> into the Jacobian.</summary>
    [MethodImpl(Compile.Inline)]
    public readonly void EndRow()
    {
        if (Jacobian.IsEmpty)
            return;

        int position = PositionOf(Picked);
        for (int j = 0; j < Sums.Length; j++)
        {
            Jacobian[(j * Outputs.Length) + position] = Sums[j];
            Sums[j] = 0;
        }
    }

    /// <summary>Moves each lane's slopes from <see cref="LaneSums"/> into the Jacobian.</summary>
    [MethodImpl(Compile.Inline)]
    public readonly void EndLanes()
    {
        if (Jacobian.IsEmpty)
            return;

        int position = PositionOf(Picked);
        for (int j = 0; j < _laneSums.Length; j++)
        {
            Write(_laneSums[j], Jacobian[((j * Outputs.Length) + position)..]);
            _laneSums[j] = default;
        }
    }

    [MethodImpl(Compile.Inline)]
    private readonly int PositionOf(int output) => ((_current - FirstRow) * Width) + output;

    /// <summary>Writes as many lanes as there are rows, a row's width apart.</summary>
    [MethodImpl(Compile.Inline)]
    private readonly void Write(Vector<double> lanes, Span<double> items)
    {
        int rows = _next - _current;
        if (rows == Vector<double>.Count && Width == 1)
        {
            lanes.CopyTo(items);
            return;
        }

        for (int lane = 0; lane < rows; lane++)
            items[lane * Width] = lanes[lane];
    }
}
