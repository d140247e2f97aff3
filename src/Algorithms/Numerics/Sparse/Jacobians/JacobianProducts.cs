using System.Runtime.CompilerServices;

namespace Composable.Kernels;

/// <summary>Chunks of the rows of J·v.</summary>
internal readonly unsafe struct RowProducts(SparseRows matrix, double* vector, double* product, int chunks) : IChunkedWork
{
    [MethodImpl(Compile.OutOfLine)]
    public void Run(int chunk)
    {
        double* source = vector, target = product;
        fixed (int* starts = matrix.RowStarts, columns = matrix.ColumnIndices)
        fixed (double* values = matrix.Values)
        {
            nint row = Parallelism.Boundary(matrix.Rows, chunk, chunks), last = Parallelism.Boundary(matrix.Rows, chunk + 1, chunks);
            for (nint entry = starts[row]; row < last; row++)
            {
                double sum = 0;
                for (nint end = starts[row + 1]; entry < end; entry++)
                    sum += values[entry] * source[columns[entry]];

                target[row] = sum;
            }
        }
    }
}

/// <summary>Chunks of the blocks of Jᵀ·u and, if there is room for them, of the columns' sums of squares. Each is summed by one thread.</summary>
internal readonly unsafe struct ColumnProducts(BlockPattern pattern, double* values, double* vector, double* product, double* squares, int chunks)
    : IChunkedWork
{
    private static int Width => Vector<double>.Count;

    [MethodImpl(Compile.OutOfLine)]
    public void Run(int chunk)
    {
        double* entries = values, source = vector;
        fixed (BlockPattern.Group* groups = pattern.Groups)
        fixed (BlockPattern.Use* uses = pattern.Uses)
        fixed (int* firsts = pattern.Firsts, useStarts = pattern.UseStarts)
        {
            bool hasSingleRows = groups[pattern.Groups.Length - 1].Row == pattern.Groups.Length - 1;
            for (nint block = Boundary(chunk), last = Boundary(chunk + 1); block < last; block++)
            {
                BlockPattern.Use* use = uses + useStarts[block], end = uses + useStarts[block + 1];
                int first = firsts[block], size = firsts[block + 1] - first;
                if (size > 1 || !hasSingleRows)
                {
                    for (int done = 0; done < size; done += 3 * Width)
                        Sum(groups, use, end, done, (first + done, Math.Min(size - done, 3 * Width)));

                    continue;
                }

                double sum = 0, square = 0;
                for (; use < end; use++)
                {
                    double entry = entries[use->Entry];
                    sum += entry * source[use->Group];
                    square += entry * entry;
                }

                product[first] = sum;
                if (squares != null)
                    squares[first] = square;
            }
        }
    }

    /// <summary>The first block of a chunk. The chunks have about the same number of uses.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private int Boundary(int chunk)
    {
        if (chunk == chunks)
            return pattern.Blocks;

        int wanted = Parallelism.Boundary(pattern.Uses.Length, chunk, chunks), low = 0, high = pattern.Blocks;
        while (low < high)
        {
            int middle = (low + high) >>> 1;
            (low, high) = pattern.UseStarts[middle] < wanted ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    /// <summary>Up to three vectors of a block's columns.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private void Sum(BlockPattern.Group* groups, BlockPattern.Use* use, BlockPattern.Use* end, int skipped, (int First, int Count) columns)
    {
        Vector<double> s0 = default, s1 = default, s2 = default, q0 = default, q1 = default, q2 = default;
        double* entries = values + skipped, source = vector;
        for (; use < end; use++)
        {
            var group = groups + use->Group;
            double* entry = entries + use->Entry;
            for (double* weight = source + group->Row, last = source + group[1].Row; weight < last; weight++, entry += group->Width)
            {
                Vector<double> by = Vector.Create(*weight), first = Vector.Load(entry);
                s0 = Vector.MultiplyAddEstimate(by, first, s0);
                q0 = Vector.MultiplyAddEstimate(first, first, q0);
                if (columns.Count <= Width)
                    continue;

                Vector<double> second = Vector.Load(entry + Width), third = Vector.Load(entry + (2 * Width));
                s1 = Vector.MultiplyAddEstimate(by, second, s1);
                q1 = Vector.MultiplyAddEstimate(second, second, q1);
                s2 = Vector.MultiplyAddEstimate(by, third, s2);
                q2 = Vector.MultiplyAddEstimate(third, third, q2);
            }
        }

        Write(product + columns.First, columns.Count, s0, s1, s2);
        if (squares != null)
            Write(squares + columns.First, columns.Count, q0, q1, q2);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Write(double* target, int count, Vector<double> first, Vector<double> second, Vector<double> third)
    {
        var lanes = (first, second, third);
        for (int k = 0; k < count; k++)
            target[k] = ((double*)&lanes)[k];
    }
}
