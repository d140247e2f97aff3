using System.Runtime.CompilerServices;
using static Composable.Kernels.Simd;

namespace Composable;

// A product that reads the lower triangle once, and uses each entry for its row and for its column.
internal sealed unsafe partial class DenseMatrix<T, TStored> : ISymmetricProduct<T>
{
    /// <summary>The strips of rows, of equal area. Each has sums of its own, which are added in order, so threads change no bits.</summary>
    private const int Strips = 16;

    /// <summary>The rows that are read side by side. More would not fit the registers.</summary>
    private const int GroupRows = 4;

    void ISymmetricProduct<T>.MultiplyByLower(ReadOnlySpan<T> vector, Span<T> product)
    {
        CheckLengths(vector.Length, Columns, product.Length, Rows);
        int strips = (long)Rows * Rows < 2 * LeastSharedEntries ? 1 : Strips;
        using var sums = new Borrowed<T>(strips * Rows);
        sums.Span.Clear();
        Parallelism.For(strips, new Mirroring(this, vector, sums.Span, strips));
        product.Clear();
        for (int strip = 0; strip < strips; strip++)
            Vectors.AddScaled<T>(product, 1, sums.Span.Slice(strip * Rows, Rows));
    }

    [MethodImpl(Compile.OutOfLine)]
    private void AddStrip(ReadOnlySpan<T> vector, Span<T> sums, int first, int end)
    {
        nint columns = Columns;
        fixed (TStored* start = values)
        fixed (T* v = vector, s = sums)
        {
            for (int top = first; top < end; top += GroupRows)
            {
                int count = Math.Min(GroupRows, end - top), whole = count == GroupRows ? top - (top % Vector<T>.Count) : 0;
                if (whole > 0)
                    AddGroup(start + (top * columns), columns, v, s, top, whole);

                for (int i = top; i < top + count; i++)
                {
                    s[i] += Storage.Read<TStored, T>(start + (i * columns), i) * v[i];
                    for (int j = whole; j < i; j++)
                    {
                        T entry = Storage.Read<TStored, T>(start + (i * columns), j);
                        s[i] += entry * v[j];
                        s[j] += entry * v[i];
                    }
                }
            }
        }
    }

    /// <summary>Adds the first columns of a group of rows, which are whole vectors and lie left of the diagonal.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private static void AddGroup(TStored* row, nint stride, T* v, T* s, int top, nint columns)
    {
        TStored* a = row, b = a + stride, c = b + stride, d = c + stride;
        Vector<T> byA = new(v[top]), byB = new(v[top + 1]), byC = new(v[top + 2]), byD = new(v[top + 3]);
        Vector<T> sumA = default, sumB = default, sumC = default, sumD = default;
        for (nint j = 0; j < columns; j += Vector<T>.Count)
        {
            Vector<T> inA = Load<TStored, T>(a + j), inB = Load<TStored, T>(b + j), inC = Load<TStored, T>(c + j), inD = Load<TStored, T>(d + j);
            var x = Vector.Load(v + j);
            sumA = Fma(inA, x, sumA);
            sumB = Fma(inB, x, sumB);
            sumC = Fma(inC, x, sumC);
            sumD = Fma(inD, x, sumD);
            Fma(inA, byA, Fma(inB, byB, Fma(inC, byC, Fma(inD, byD, Vector.Load(s + j))))).Store(s + j);
        }

        s[top] += Vector.Sum(sumA);
        s[top + 1] += Vector.Sum(sumB);
        s[top + 2] += Vector.Sum(sumC);
        s[top + 3] += Vector.Sum(sumD);
    }

    private readonly ref struct Mirroring(DenseMatrix<T, TStored> matrix, ReadOnlySpan<T> vector, Span<T> sums, int strips) : IChunkedWork
    {
        private readonly ReadOnlySpan<T> _vector = vector;
        private readonly Span<T> _sums = sums;

        public void Run(int chunk) => matrix.AddStrip(_vector, _sums.Slice(chunk * matrix.Rows, matrix.Rows), Edge(chunk), Edge(chunk + 1));

        private int Edge(int strip) => strip == strips ? matrix.Rows : (int)(matrix.Rows * Math.Sqrt((double)strip / strips)) / GroupRows * GroupRows;
    }
}
