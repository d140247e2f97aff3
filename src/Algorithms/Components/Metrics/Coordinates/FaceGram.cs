using System.Runtime.InteropServices;

namespace Composable;

/// <summary>
/// The matrix of a <see cref="CoordinateModel{T, TFactor}"/> written out, for the variables that have been free, and the
/// exact step that a Cholesky factor of it gives. For a dual problem this is the n × n system of the rows.
/// </summary>
internal struct FaceGram<T, TFactor>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TFactor : struct, IFactor<T>
{
    /// <summary>The most variables. The matrix and its factor then take 48 MB.</summary>
    private const int MostVariables = 2000;

    /// <summary>A matrix product does about this many multiply-adds in the time that a product with a line does one.</summary>
    private const double BlockedSpeed = 4;

    /// <summary>This many ε of each diagonal entry are added to it, so that dependent lines give a long step and not a failure.</summary>
    private const double Damping = 1000;

    /// <summary>
    /// Holding a variable costs about size² multiply-adds. A solve holds as many as this work allows, and at least 32. Projecting the
    /// step instead takes four times the passes on one-hot data.
    /// </summary>
    private const int HoldingWork = 1 << 24, LeastHeld = 32;

    /// <summary>An old line is multiplied with up to six new ones while it is in the cache, if their images fit there too.</summary>
    private const int LinesAtOnce = 6, MostCachedItems = 32_000;

    private Buffer<T> _images;

    /// <summary>The lower triangle, a row after another.</summary>
    private Buffer<double> _entries;
    private Buffer<double> _factor;
    private Buffer<double> _vectors;
    private Buffer<int> _lines;
    private int _count;

    public void Forget() => _count = 0;

    /// <summary>What <see cref="Solve"/> would cost, in multiply-adds of lines, or infinity if the variables are too many.</summary>
    public readonly double Cost(ReadOnlySpan<Coordinate> free, double pass)
    {
        if (free.Length > MostVariables)
            return double.PositiveInfinity;

        int fresh = CountFresh(free);
        double entries = _count + fresh > MostVariables ? 0.5 * free.Length * free.Length : fresh * (_count + (0.5 * fresh));
        return (entries * pass / free.Length) + (Math.Pow(free.Length, 3) / (6 * BlockedSpeed));
    }

    /// <summary>
    /// Writes a step towards the minimum. A variable that meets its wall on the way is held there, and the others go on.
    /// When too many have, the last stretch passes the walls, unless a singular matrix may have made it far too long.
    /// </summary>
    public void Solve(
        ref SolverState<T> state,
        TFactor factor,
        FaceProducts<T, TFactor> products,
        Span<Coordinate> free,
        ReadOnlySpan<double> downhill,
        Span<double> step,
        bool mayBeSingular)
    {
        if (_lines.Length == 0)
        {
            _lines = state.Reserve<int>(MostVariables);
            _vectors = state.Reserve<double>(2 * MostVariables);
            int atOnce = Math.Clamp(MostCachedItems / factor.Length, 1, LinesAtOnce);
            _images = state.Reserve<T>((long)FaceProducts<T, TFactor>.MostChunks * atOnce * factor.Length);
        }

        Extend(ref state, factor, products, free);
        var cholesky = Factorise(ref state, free);
        Span<double> left = _vectors.Row(0, free.Length), newton = _vectors.Row(1, free.Length);
        downhill.CopyTo(left);
        step.Clear();
        int mostHeld = Math.Max(LeastHeld, HoldingWork / (free.Length * free.Length));
        for (int held = 0; held <= mostHeld; held++)
        {
            left.CopyTo(newton);
            Cholesky.Solve<double>(cholesky, newton);
            var (first, length) = held < mostHeld || mayBeSingular ? FirstWall(free, step, newton) : (-1, 1);
            Vectors.AddScaled<double>(step, length, newton);
            if (first < 0)
                return;

            step[first] = free[first].Room(step[first] == 0 ? newton[first] : step[first]);
            Vectors.Scale<double>(left, 1 - length, left);
            left[first] = 0;
            Hold(cholesky, first, newton);
        }
    }

    private static int CountFresh(ReadOnlySpan<Coordinate> free)
    {
        int count = 0;
        foreach (ref readonly var variable in free)
            count += variable.GramPlace == 0 ? 1 : 0;

        return count;
    }

    private static int Triangle(int rows) => rows * (rows + 1) / 2;

    /// <summary>The variable that first meets a wall on the way from a step along a direction, or −1, and how far along that is.</summary>
    private static (int Variable, double Length) FirstWall(ReadOnlySpan<Coordinate> free, ReadOnlySpan<double> step, ReadOnlySpan<double> direction)
    {
        (int Variable, double Length) first = (-1, 1);
        for (int k = 0; k < free.Length; k++)
        {
            double length = direction[k] == 0 ? 1 : Math.Max(0, (free[k].Room(direction[k]) - step[k]) / direction[k]);
            if (length < first.Length)
                first = (k, length);
        }

        return first;
    }

    /// <summary>Cuts a variable off from the others in R. Rotations fold the rest of its row into the rows below.</summary>
    private static void Hold(Span<double> cholesky, int variable, Span<double> rest)
    {
        int size = rest.Length;
        var own = cholesky.Slice(variable * size, size);
        own[variable..].CopyTo(rest[variable..]);
        own[variable..].Clear();
        own[variable] = 1;
        for (int i = 0; i < variable; i++)
            cholesky[(i * size) + variable] = 0;

        for (int i = variable + 1; i < size; i++)
        {
            if (rest[i] == 0)
                continue;

            var row = cholesky.Slice(i * (size + 1), size - i);
            double radius = Math.Sqrt((row[0] * row[0]) + (rest[i] * rest[i]));
            Rotate(row, rest[i..], row[0] / radius, rest[i] / radius);
        }
    }

    private static void Rotate(Span<double> x, Span<double> y, double cosine, double sine)
    {
        Span<Vector<double>> xs = MemoryMarshal.Cast<double, Vector<double>>(x), ys = MemoryMarshal.Cast<double, Vector<double>>(y);
        for (int j = 0; j < xs.Length; j++)
            (xs[j], ys[j]) = ((cosine * xs[j]) + (sine * ys[j]), (cosine * ys[j]) - (sine * xs[j]));
        for (int j = xs.Length * Vector<double>.Count; j < x.Length; j++)
            (x[j], y[j]) = ((cosine * x[j]) + (sine * y[j]), (cosine * y[j]) - (sine * x[j]));
    }

    /// <summary>Gives each free variable a place. When the places run out, all are given anew.</summary>
    private void Extend(ref SolverState<T> state, TFactor factor, FaceProducts<T, TFactor> products, Span<Coordinate> free)
    {
        // A variable that was not free when the places were last given anew still names its old one.
        foreach (ref var variable in free)
        {
            if (variable.GramPlace > _count || (variable.GramPlace > 0 && _lines[variable.GramPlace - 1] != variable.Line))
                variable.GramPlace = 0;
        }

        if (_count + CountFresh(free) > MostVariables)
            Forget();

        int first = _count;
        double work = 0;
        foreach (ref var variable in free)
        {
            if (first > 0 && variable.GramPlace > 0)
                continue;

            _lines[_count] = variable.Line;
            _count++;
            variable.GramPlace = _count;
            work += _count * factor.Cost(variable.Line);
        }

        if (_entries.Length < Triangle(_count))
        {
            var old = _entries;
            _entries = state.Reserve<double>(Triangle(Math.Min(2 * _count, MostVariables)));
            old.Span[..Triangle(first)].CopyTo(_entries);
        }

        int chunks = products.Chunks(work);
        Parallelism.For(chunks, new Filling(factor, _images, _lines.Span[.._count], _entries, first, chunks));
    }

    private Span<double> Factorise(scoped ref SolverState<T> state, scoped ReadOnlySpan<Coordinate> free)
    {
        int size = free.Length;
        if (_factor.Length < size * size)
            _factor = state.Reserve<double>(Math.Min(2 * size * size, MostVariables * MostVariables));

        Span<double> matrix = _factor.Span[..(size * size)], floors = _vectors.Row(0, size), entries = _entries;
        for (int i = 0; i < size; i++)
        {
            int own = free[i].GramPlace - 1;
            var row = matrix.Slice(i * size, size);
            for (int j = i + 1; j < row.Length; j++)
            {
                int other = free[j].GramPlace - 1;
                row[j] = entries[Triangle(Math.Max(own, other)) + Math.Min(own, other)];
            }

            floors[i] = Damping * Precision<T>.Epsilon * free[i].Curvature;
            row[i] = free[i].Curvature + (2 * floors[i]);
        }

        Cholesky.FactorWithFloors<double>(matrix, floors);
        return matrix;
    }

    private readonly ref struct Filling(
        TFactor factor, Buffer<T> images, ReadOnlySpan<int> lines, Buffer<double> entries, int first, int chunks)
        : IChunkedWork
    {
        private readonly ReadOnlySpan<int> _lines = lines;

        public void Run(int chunk)
        {
            var own = factor;
            var room = images.Row(chunk, images.Length / FaceProducts<T, TFactor>.MostChunks);
            int length = own.Length, atOnce = room.Length / length;
            for (int start = first + (chunk * atOnce); start < _lines.Length; start += chunks * atOnce)
            {
                int end = Math.Min(start + atOnce, _lines.Length);
                room.Clear();
                for (int i = start; i < end; i++)
                    own.AddImage(_lines[i], T.One, room.Slice((i - start) * length, length));

                for (int j = 0; j < end; j++)
                {
                    for (int i = Math.Max(start, j + 1); i < end; i++)
                        entries[Triangle(i) + j] = own.Product(_lines[j], room.Slice((i - start) * length, length)).ToDouble();
                }
            }
        }
    }
}
