using System.Runtime.CompilerServices;

namespace Composable.Kernels;

/// <summary>A matrix that can write its entries into a panel.</summary>
internal unsafe interface IPanelSource
{
    /// <summary>Adds the panel's entries to its values, which start as zeros.</summary>
    void Fill(int panel, double* values, PanelWorker worker);
}

/// <summary>One thread's room, and the steps by which it turns a panel of the matrix into one of the factor.</summary>
internal sealed unsafe class PanelWorker
{
    /// <summary>This many rows of a panel are finished at once, as many as a register block has.</summary>
    private const int Strip = 4;

    private readonly FactorStorage _factor;
    private readonly bool[] _isTakenOut = new bool[PanelPlan.MostWidth];
    private readonly byte[] _memory;
    private readonly double* _packed, _scales;

    public PanelWorker(FactorStorage factor)
    {
        const int Most = PanelPlan.MostWidth;
        int packed = (Most * Most) + Width, segments = factor.Layout.MostHeight + 1;
        long bytes = ((packed + Most + Most) * sizeof(double)) + ((long)segments * sizeof(Segment))
            + ((long)factor.Layout.Order.Length * sizeof(int));
        _factor = factor;
        _memory = PinnedArray.Allocate<byte>(bytes);
        _packed = (double*)Unsafe.AsPointer(ref _memory[0]);
        _scales = _packed + packed;
        Targets = (double**)(_scales + Most);
        Segments = (Segment*)(Targets + Most);
        Columns = (int*)(Segments + segments);
    }

    /// <summary>The column in the current panel of each of its variables, by their places in the order of elimination.</summary>
    public int* Columns { get; }

    /// <summary>Room for a product's segments.</summary>
    public Segment* Segments { get; }

    /// <summary>Room for a product's target rows.</summary>
    public double** Targets { get; }

    public int Negative { get; set; }

    public int Dropped { get; set; }

    public int TakenOut { get; set; }

    private static int Width => Vector<double>.Count;

    /// <summary>Writes a panel of the matrix plus a diagonal, which may be null.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public void Assemble<TSource>(int index, ref TSource source, double* shift)
        where TSource : IPanelSource, allows ref struct
    {
        var layout = _factor.Layout;
        var panel = layout.Panels[index];
        double* values = _factor.Values + panel.Offset;
        new Span<double>(values, (int)Panel.Room(panel.Width, panel.Height)).Clear();
        int* columns = Columns;
        int column = 0;
        for (; column < panel.Width; column++)
            columns[panel.First + column] = column;

        foreach (var run in layout.RunsOf(index))
        {
            for (int place = run.First, end = place + run.Length; place < end; place++)
                columns[place] = column++;
        }

        source.Fill(index, values, this);
        for (int k = 0; k < panel.Width; k++, values += panel.Height + 1)
        {
            double added = shift == null ? 0 : shift[layout.Order[panel.First + k]];
            _isTakenOut[k] = double.IsPositiveInfinity(added);
            *values += _isTakenOut[k] ? 0 : added;
            _scales[k] = Math.Abs(*values);
        }
    }

    /// <summary>Subtracts what an earlier panel explains. A tolerance on pivots of mixed signs needs the sizes of their terms too.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public void Update(Panel* target, Panel* source, Run* runs, PanelUpdate update, bool notesTerms)
    {
        double* values = _factor.Values + target->Offset;
        double** rows = Targets;
        Segment* end = Segments;
        int* columns = Columns;
        int from = 0, to = columns[runs[update.Run].First], length = 0;
        for (Run* run = runs + update.Run, last = runs + source[1].FirstRun; run < last; run++)
        {
            int column = columns[run->First];
            if (column < target->Width)
            {
                double* row = values + ((nint)column * target->Height);
                for (int k = run->Length; k > 0; k--, row += target->Height)
                    *rows++ = row;
            }

            if (column != to + length)
            {
                end = PanelProduct.Cut(end, from, to, length);
                (from, to, length) = (from + length, column, 0);
            }

            length += run->Length;
        }

        end = PanelProduct.Cut(end, from, to, length);
        int count = (int)(rows - Targets);
        var product = Pack(_factor.Values + source->Offset + update.Column, source, source->Width, count);
        product.Add(count, Segments, end);
        if (notesTerms)
            NoteTerms(product, count, values, target->Height);
    }

    /// <summary>Factors a panel that has had its updates. Returns false at a pivot that the rule does not allow.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public bool Finish(Panel* panel, PivotRule rule, double tolerance)
    {
        double* values = _factor.Values + panel->Offset, inverses = _factor.Inverses + panel->First;
        nint height = panel->Height;
        for (int top = 0; top < panel->Width; top += Strip)
        {
            int count = Math.Min(Strip, panel->Width - top);
            if (top > 0)
            {
                for (int i = 0; i < count; i++)
                    Targets[i] = values + ((top + i) * height);

                var product = Pack(values + top, panel, top, count);
                product.Add(count, Segments, PanelProduct.Cut(Segments, 0, top, panel->Height - top));
                if (rule == PivotRule.Indefinite && tolerance > 0)
                    NoteTerms(product, count, values, panel->Height);
            }

            double* corner = values + (top * (height + 1));
            for (int k = 0; k < count; k++)
            {
                double* row = corner + (k * height);
                if (_isTakenOut[top + k])
                {
                    inverses[top + k] = 0;
                    TakenOut++;
                    continue;
                }

                double pivot = row[k], least = tolerance * _scales[top + k];
                bool isKept = pivot > least || (rule == PivotRule.Indefinite && pivot < -least);
                double inverse = isKept ? 1 / pivot : 0;
                if (!double.IsFinite(pivot + inverse) || (!isKept && rule == PivotRule.Positive))
                    return false;

                Dropped += isKept ? 0 : 1;
                Negative += inverse < 0 ? 1 : 0;
                inverses[top + k] = inverse;
                for (int i = k + 1; i < count; i++)
                {
                    double by = row[i] * inverse;
                    for (int j = i; j < count; j++)
                        corner[(i * height) + j] -= by * row[j];

                    if (rule == PivotRule.Indefinite)
                        _scales[top + i] += Math.Abs(by * row[i]);
                }
            }

            if (count > 1)
                FinishStrip(corner, height, inverses + top, count, panel->Height - top);
        }

        return true;
    }

    /// <summary>Carries the elimination within a strip's triangle along the rest of its rows, in one pass.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private static void FinishStrip(double* first, nint stride, double* inverses, int count, int length)
    {
        double* second = first + stride, third = second + stride, fourth = third + stride;
        Vector<double> l10 = Vector.Create(-first[1] * inverses[0]), l20 = default, l21 = default, l30 = default, l31 = default, l32 = default;
        if (count > 2)
            (l20, l21) = (Vector.Create(-first[2] * inverses[0]), Vector.Create(-second[2] * inverses[1]));
        if (count > 3)
        {
            (l30, l31) = (Vector.Create(-first[3] * inverses[0]), Vector.Create(-second[3] * inverses[1]));
            l32 = Vector.Create(-third[3] * inverses[2]);
        }

        for (nint j = count; j < length; j += Width)
        {
            // The lanes beyond a row's end are the start of the next. They get back what they had, in rising order of the rows.
            var lanes = Lanes.First(Math.Min(length - j, Width));
            Vector<double> u0 = Vector.Load(first + j) & lanes, u1 = Vector.MultiplyAddEstimate(l10, u0, Vector.Load(second + j));
            u1.Store(second + j);
            if (count == 2)
                continue;

            u1 &= lanes;
            var u2 = Vector.MultiplyAddEstimate(l21, u1, Vector.MultiplyAddEstimate(l20, u0, Vector.Load(third + j)));
            u2.Store(third + j);
            if (count == 3)
                continue;

            var u3 = Vector.MultiplyAddEstimate(l31, u1, Vector.MultiplyAddEstimate(l30, u0, Vector.Load(fourth + j)));
            Vector.MultiplyAddEstimate(l32, u2 & lanes, u3).Store(fourth + j);
        }
    }

    /// <summary>The product −UᵀD⁻¹U of a panel's first rows, from one of their columns on. Its left side has this many columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private PanelProduct Pack(double* start, Panel* panel, int depth, int count)
    {
        nint stride = (count + Width - 1) & -Width;
        double* row = start, packed = _packed, inverses = _factor.Inverses + panel->First;
        for (int k = 0; k < depth; k++, row += panel->Height, packed += stride)
        {
            var by = Vector.Create(-inverses[k]);
            for (nint i = 0; i < count; i += Width)
                (Vector.Load(row + i) * by).Store(packed + i);
        }

        return new PanelProduct { A = _packed, AStride = stride, B = start, BStride = panel->Height, Depth = depth, Targets = Targets };
    }

    /// <summary>A pivot is rounding error if it is tiny beside the terms that it is the sum of, which may be far above its own entry.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private void NoteTerms(in PanelProduct product, int count, double* values, int height)
    {
        for (int i = 0; i < count; i++)
        {
            double sum = 0;
            for (int k = 0; k < product.Depth; k++)
                sum += Math.Abs(product.A[(k * product.AStride) + i] * product.B[(k * product.BStride) + i]);

            _scales[(int)(Targets[i] - values) / height] += sum;
        }
    }
}
