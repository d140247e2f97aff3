using System.Globalization;

namespace Composable.Tests.Extending;

public class ParallelismTests
{
    public static TheoryData<int, int> Shapes => new() { { 1, 0 }, { 2, 0 }, { 2, 1 }, { 1, 7 }, { 2, 7 }, { 1, 600 }, { 2, 600 } };

    [Theory]
    [MemberData(nameof(Shapes))]
    public void Chunks_cover_each_item_once(int threads, int chunks)
    {
        int[] visits = new int[100];
        Kit.OnThreads(threads, () =>
        {
            Parallelism.For(chunks, new Visit(visits, chunks));
            return visits;
        });
        Assert.All(visits, count => Assert.Equal(Math.Min(1, chunks), count));
    }

    [Theory]
    [MemberData(nameof(Shapes))]
    public void A_sum_has_the_bits_of_a_plain_loop(int threads, int chunks)
    {
        // Terms of many sizes, so that another order would round differently.
        double[] terms = [.. Enumerable.Range(0, chunks).Select(chunk => Math.Sin(chunk + 1) * Math.Pow(10, chunk % 15))];
        Assert.Equal(terms.Aggregate(0.0, (sum, term) => sum + term), Sum(threads, chunks, chunk => terms[chunk]));
    }

    [Fact]
    public void One_thread_is_the_callers_own()
    {
        int caller = Environment.CurrentManagedThreadId;
        Assert.Equal(600, Sum(1, 600, _ => Environment.CurrentManagedThreadId == caller ? 1 : 0));
    }

    [Fact]
    public void Every_thread_has_the_callers_culture_of_the_moment()
    {
        foreach (string mark in (string[])[".", ",", "'"])
        {
            var culture = (CultureInfo)CultureInfo.InvariantCulture.Clone();
            (culture.NumberFormat.NumberDecimalSeparator, culture.NumberFormat.NumberGroupSeparator) = (mark, " ");
            double Parse(int chunk)
            {
                // The pause leaves chunks to the other thread.
                Thread.Sleep(1);
                return double.Parse($"1{mark}5", CultureInfo.CurrentCulture);
            }

            var before = CultureInfo.CurrentCulture;
            CultureInfo.CurrentCulture = culture;
            double sum = Sum(2, 20, Parse);
            CultureInfo.CurrentCulture = before;
            Assert.Equal(30, sum);
        }
    }

    [Fact]
    public void A_loop_may_hold_a_loop() => Assert.Equal(8 * 45, Sum(2, 8, _ => Parallelism.Sum(10, new Terms(chunk => chunk))));

    [Theory]
    [InlineData(1, 3)]
    [InlineData(2, 0)]
    [InlineData(2, 63)]
    public void An_exception_reaches_the_caller_and_later_loops_still_run(int threads, int failing)
    {
        var fault = new InvalidOperationException();
        double Term(int chunk) => chunk == failing ? throw fault : 1;
        Assert.Same(fault, Assert.Throws<InvalidOperationException>(() => Sum(threads, 64, Term)));
        Assert.Same(fault, Assert.Throws<InvalidOperationException>(() => Kit.OnThreads(threads, () =>
        {
            Parallelism.For(64, new Terms(Term));
            return 0;
        })));
        Assert.Equal(64, Sum(threads, 64, _ => 1));
    }

    [Fact]
    public void A_boundary_does_not_overflow() => Assert.Equal(int.MaxValue, Parallelism.Boundary(int.MaxValue, 64, 64));

    private static double Sum(int threads, int chunks, Func<int, double> term) =>
        Kit.OnThreads(threads, () => Parallelism.Sum(chunks, new Terms(term)));

    private readonly struct Terms(Func<int, double> term) : IChunkedSum, IChunkedWork
    {
        public double Run(int chunk) => term(chunk);

        void IChunkedWork.Run(int chunk) => term(chunk);
    }

    private readonly ref struct Visit(Span<int> visits, int chunks) : IChunkedWork
    {
        private readonly Span<int> _visits = visits;

        public void Run(int chunk)
        {
            int end = Parallelism.Boundary(_visits.Length, chunk + 1, chunks);
            for (int item = Parallelism.Boundary(_visits.Length, chunk, chunks); item < end; item++)
                _visits[item]++;
        }
    }
}
