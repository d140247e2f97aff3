using System.Runtime.CompilerServices;

namespace Composable.Kernels;

/// <summary>
/// The two triangular solves. Threads share the branches in chunks that the pattern alone decides. On the way up each chunk sums its
/// share of the trunk's right side apart, so the bits do not depend on the threads.
/// </summary>
internal sealed unsafe class PanelSolver
{
    private const int Strip = 4, MostChunks = 8;

    /// <summary>A chunk reads at least this many entries, and this many for each of the trunk's variables.</summary>
    private const int LeastEntries = 10_000, LeastEntriesPerSum = 8;

    private readonly FactorStorage _factor;
    private readonly double[] _memory;
    private readonly double* _vector, _rooms;
    private readonly int[] _chunkStarts;
    private readonly int _trunkStart, _trunkSize, _roomLength;

    public PanelSolver(FactorStorage factor)
    {
        var layout = factor.Layout;
        var trunk = layout.Panels[layout.JobStarts[layout.BranchJobs]];
        (_factor, _trunkStart, _trunkSize) = (factor, trunk.First, layout.Order.Length - trunk.First);
        long affordable = trunk.Offset / Math.Max(LeastEntries, (long)LeastEntriesPerSum * _trunkSize);
        int chunks = (int)Math.Min(Math.Min(MostChunks, layout.BranchJobs), affordable);
        _chunkStarts = new int[chunks < 2 ? 1 : chunks + 1];
        for (int chunk = 1, job = 0; chunk < _chunkStarts.Length; chunk++)
        {
            while (layout.Panels[layout.JobStarts[job]].Offset < (long)trunk.Offset * chunk / chunks)
                job++;

            _chunkStarts[chunk] = layout.JobStarts[job];
        }

        _roomLength = layout.MostHeight + (2 * Width) + (Chunks > 0 ? _trunkSize : 0);
        _memory = PinnedArray.Allocate<double>(layout.Order.Length + ((long)Math.Max(1, Chunks) * _roomLength));
        _vector = (double*)Unsafe.AsPointer(ref _memory[0]);
        _rooms = _vector + layout.Order.Length;
    }

    private static int Width => Vector<double>.Count;

    private int Chunks => _chunkStarts.Length - 1;

    /// <summary>Solves with Rᵀ, with R, or with both in turn, where R = D^−½·U.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public void Solve(Span<double> vector, bool hasLower, bool hasUpper)
    {
        int[] order = _factor.Layout.Order;
        double* ordered = _vector, inverses = _factor.Inverses;
        for (int place = 0; place < order.Length; place++)
            ordered[place] = vector[order[place]];

        int end = _factor.Layout.Panels.Length - 1;
        if (hasLower)
        {
            Parallelism.For(Chunks, new Branches(this, isForward: true));
            for (int chunk = 0; chunk < Chunks; chunk++)
                RowOperations.AddScaled(new Span<double>(ordered + _trunkStart, _trunkSize), 1, SumsOf(chunk));

            Forward(_chunkStarts[^1], end, _rooms, ordered);
        }

        for (int place = 0; hasLower != hasUpper && place < order.Length; place++)
            ordered[place] *= hasLower || inverses[place] == 0 ? Math.Sqrt(inverses[place]) : 1 / Math.Sqrt(inverses[place]);

        if (hasUpper)
        {
            Backward(_chunkStarts[^1], end, _rooms);
            Parallelism.For(Chunks, new Branches(this, isForward: false));
        }

        for (int place = 0; place < order.Length; place++)
            vector[order[place]] = ordered[place];
    }

    private Span<double> SumsOf(int chunk) => new(_rooms + ((long)(chunk + 1) * _roomLength) - _trunkSize, _trunkSize);

    /// <summary>Solves with L. What goes to the trunk's variables is added to the given vector, at their places.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private void Forward(int first, int end, double* front, double* trunk)
    {
        var layout = _factor.Layout;
        for (int index = first; index < end; index++)
        {
            var panel = layout.Panels[index];
            nint height = panel.Height;
            double* own = _vector + panel.First, inverses = _factor.Inverses + panel.First;
            for (nint j = 0; j < height; j += Width)
                Vector<double>.Zero.Store(front + j);

            for (int top = 0; top < panel.Width; top += Strip)
            {
                // A short strip repeats its last row, with the factor 0.
                int count = Math.Min(Strip, panel.Width - top);
                double* u0 = _factor.Values + panel.Offset + (top * height), u1 = u0, u2 = u0, u3 = u0;
                double t0 = -inverses[top] * (own[top] += front[top]), t1 = 0, t2 = 0, t3 = 0;
                int k = top + 1;
                if (count > 1)
                {
                    u1 += height;
                    t1 = -inverses[k] * (own[k] += front[k] + (t0 * u0[k]));
                    k++;
                }

                if (count > 2)
                {
                    u2 += 2 * height;
                    t2 = -inverses[k] * (own[k] += front[k] + (t0 * u0[k]) + (t1 * u1[k]));
                    k++;
                }

                if (count > 3)
                {
                    u3 += 3 * height;
                    t3 = -inverses[k] * (own[k] += front[k] + (t0 * u0[k]) + (t1 * u1[k]) + (t2 * u2[k]));
                    k++;
                }

                Vector<double> by0 = Vector.Create(t0), by1 = Vector.Create(t1), by2 = Vector.Create(t2), by3 = Vector.Create(t3);
                for (nint j = k & -Width; j < height; j += Width)
                {
                    var sum = Vector.MultiplyAddEstimate(by0, Vector.Load(u0 + j), Vector.Load(front + j));
                    sum = Vector.MultiplyAddEstimate(by1, Vector.Load(u1 + j), sum);
                    sum = Vector.MultiplyAddEstimate(by2, Vector.Load(u2 + j), sum);
                    Vector.MultiplyAddEstimate(by3, Vector.Load(u3 + j), sum).Store(front + j);
                }
            }

            double* term = front + panel.Width;
            foreach (var run in layout.RunsOf(index))
            {
                double* target = (run.First < _trunkStart ? _vector : trunk) + run.First;
                for (double* last = term + run.Length; term < last; term++, target++)
                    *target += *term;
            }
        }
    }

    /// <summary>Solves with U.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private void Backward(int first, int end, double* front)
    {
        var layout = _factor.Layout;
        for (int index = end - 1; index >= first; index--)
        {
            var panel = layout.Panels[index];
            nint height = panel.Height;
            double* own = _vector + panel.First, inverses = _factor.Inverses + panel.First, next = front + panel.Width;
            foreach (var run in layout.RunsOf(index))
            {
                for (nint j = 0; j < run.Length; j += Width)
                    Vector.Load(_vector + run.First + j).Store(next + j);

                next += run.Length;
            }

            Vector<double>.Zero.Store(next);
            for (int top = (panel.Width - 1) & -Strip; top >= 0; top -= Strip)
            {
                int count = Math.Min(Strip, panel.Width - top);
                double* u0 = _factor.Values + panel.Offset + (top * height);
                double* u1 = count > 1 ? u0 + height : u0, u2 = count > 2 ? u1 + height : u0, u3 = count > 3 ? u2 + height : u0;
                Vector<double> s0 = default, s1 = default, s2 = default, s3 = default;
                for (nint j = top + count; j < height; j += Width)
                {
                    var known = Vector.Load(front + j);
                    s0 = Vector.MultiplyAddEstimate(known, Vector.Load(u0 + j), s0);
                    s1 = Vector.MultiplyAddEstimate(known, Vector.Load(u1 + j), s1);
                    s2 = Vector.MultiplyAddEstimate(known, Vector.Load(u2 + j), s2);
                    s3 = Vector.MultiplyAddEstimate(known, Vector.Load(u3 + j), s3);
                }

                double r0 = Vector.Sum(s0), r1 = Vector.Sum(s1), r2 = Vector.Sum(s2);
                if (count > 3)
                {
                    double x = Settle(own, front, inverses, top + 3, Vector.Sum(s3));
                    (r0, r1, r2) = (r0 + (x * u0[top + 3]), r1 + (x * u1[top + 3]), r2 + (x * u2[top + 3]));
                }

                if (count > 2)
                {
                    double x = Settle(own, front, inverses, top + 2, r2);
                    (r0, r1) = (r0 + (x * u0[top + 2]), r1 + (x * u1[top + 2]));
                }

                if (count > 1)
                    r0 += Settle(own, front, inverses, top + 1, r1) * u0[top + 1];

                Settle(own, front, inverses, top, r0);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Settle(double* own, double* front, double* inverses, int k, double explained)
    {
        double value = (own[k] - explained) * inverses[k];
        own[k] = value;
        front[k] = value;
        return value;
    }

    private readonly struct Branches(PanelSolver solver, bool isForward) : IChunkedWork
    {
        [MethodImpl(Compile.OutOfLine)]
        public void Run(int chunk)
        {
            double* front = solver._rooms + ((long)chunk * solver._roomLength);
            var (first, end) = (solver._chunkStarts[chunk], solver._chunkStarts[chunk + 1]);
            if (!isForward)
            {
                solver.Backward(first, end, front);
                return;
            }

            solver.SumsOf(chunk).Clear();
            solver.Forward(first, end, front, front + solver._roomLength - solver._trunkSize - solver._trunkStart);
        }
    }
}
