namespace Composable.Tests.Models;

/// <summary>
/// A part of C# that a <see cref="RandomProgram"/> can use, as text with holes. The program fills <c>$real</c> with any real, <c>$small</c>
/// with one between −1 and 1, <c>$datum</c> with one that does not depend on the variables, <c>$place</c> with a local or a cell of scratch,
/// <c>$count</c> with 0, 1 or 2, <c>$if</c> with a condition, and <c>$pq</c> with a function of the parameters <c>p</c> and <c>q</c>.
/// </summary>
/// <param name="Types">What is declared beside the model.</param>
/// <param name="Setup">The locals that the rest may use.</param>
/// <param name="Statements">Statements, which may repeat in loops without a value growing large.</param>
/// <param name="Reals">Expressions, of which some have effects, so that their order matters.</param>
internal sealed record RandomProgramConstruct(string Types, string Setup, string[] Statements, string[] Reals)
{
    private static readonly RandomProgramConstruct Structs = new(
        """
        record struct Pair(double P, double Q)
        {
            public static Pair operator -(Pair l, Pair r) => new(l.P - r.Q, l.Q - r.P);
            public static Pair Turn(Pair of) { var (p, q) = of; of.P = $pq; return of with { Q = Math.Sin(of.P + q) }; }
            public readonly double Mix(in Pair other) => P * other.Q - Q;
            public double Shift(double by) => P = Math.Sin(P + by * Q);
        }
        """,
        "Pair pair = new(x[2], $datum), spare = pair;",
        ["pair = Pair.Turn(pair - new Pair($small, $small));", "spare = pair;", "pair.Q = $small;", "spare.Shift($real);", "(pair, spare) = (spare, Pair.Turn(pair));"],
        ["(pair - spare).P", "Pair.Turn(new($small, pair.Q)).Q", "pair.Mix(spare)", "($if ? pair : spare).Q", "(pair.P * pair.Shift($real))"]);

    private static readonly RandomProgramConstruct Classes = new(
        """
        class Tank(double level)
        {
            public double Level { get; set; } = level;
            public int Fills;
            public double Fill(double q) { double p = Level; Fills++; return Level = Math.Sin($pq); }
            public void Drain(Tank into) { into.Level = Math.Cos(Level); Level *= into.Level; }
        }
        """,
        "Tank left = new(x[3]), right = new($datum), tank = left;",
        ["tank = $if ? left : right;", "tank.Fill($real);", "left.Drain(tank);", "(left, right) = (right, left);", "right = new Tank($small);", "tank.Level *= $small;"],
        ["(left.Level * right.Level)", "(left.Level * tank.Fill($real))", "(tank.Level * (left.Fills % 3))", "(tank == right ? left.Level : $real)"]);

    private static readonly RandomProgramConstruct ArraysOfStructs = new(
        """
        struct Body
        {
            public double Place, Speed;
            public void Push(double q) { double p = Speed; Speed = Math.Sin($pq); Place = Math.Sin(Place + Speed); }
            public static double Energy(ReadOnlySpan<Body> all) { double sum = 0; foreach (var one in all) sum += one.Place * one.Speed; return sum; }
        }
        """,
        "Body[] bodies = [new() { Place = x[2], Speed = $datum }, default, new() { Place = 0.5, Speed = x[3] }];",
        [
            "bodies[$count].Push($real);", "bodies[$count] = bodies[$count];", "bodies[$count].Speed = $small;", "bodies.AsSpan(0, 2).CopyTo(bodies.AsSpan(1));",
            "foreach (ref var body in bodies.AsSpan()) body.Push($small);",
        ],
        ["bodies[$count].Place", "Body.Energy(bodies)", "Body.Energy(bodies.AsSpan($count))", "(bodies[^1].Speed * bodies[0].Place)"]);

    private static readonly RandomProgramConstruct Generics = new(
        """
        struct Slot<T>(T held) { public readonly T Held => held; public T Swap(T next) { T old = held; held = next; return old; } }
        static class Generic
        {
            public static T Mean<T>(T p, T q) where T : System.Numerics.INumber<T> => (p + q) / T.CreateChecked(2);
            public static T Wave<T>(T p, T q) where T : System.Numerics.IFloatingPointIeee754<T> => T.Sin(p) * T.Exp(-q * q);
            public static T Either<T>(bool isFirst, T first, T second) => isFirst ? first : second;
            public static void Swap<T>(ref T first, ref T second) => (first, second) = (second, first);
        }
        """,
        "var slot = new Slot<double>(x[4]);",
        ["Generic.Swap(ref $place, ref $place);", "$place = slot.Swap($small);", "slot = Generic.Either($if, slot, new Slot<double>($small));"],
        ["Generic.Mean(slot.Held, $real)", "Generic.Wave($real, slot.Held)", "(slot.Swap($small) * Generic.Mean($count, 1))", "Generic.Either($if, $real, slot.Held)"]);

    private static readonly RandomProgramConstruct Interfaces = new(
        """
        interface ILink { double Of(double p); double Twice(double p) => Of(Of(p)); }
        readonly struct Light(double q) : ILink { public double Of(double p) => $pq; }
        abstract class Link : ILink { public virtual double Of(double p) => Math.Cos(p); }
        sealed class Heavy(double q) : Link { public override double Of(double p) => base.Of($pq); }
        static class Links { public static double Apply<T>(T link, double p) where T : ILink => link.Of(p) * p; }
        """,
        "ILink link = new Heavy(x[2]); Link heavy = new Heavy($datum);",
        ["$place = link.Twice($small);", "$place = Math.Sin(Links.Apply(new Light($small), $small));", "$place *= heavy.Of($real);"],
        ["link.Of($real)", "heavy.Of($real)", "Links.Apply(link, $small)", "((ILink)new Light($small)).Twice($small)"]);

    private static readonly RandomProgramConstruct Extensions = new(
        """
        static class Extensions
        {
            extension(double p)
            {
                public double Bent => p / (1 + p * p);
                public double With(double q) => $pq;
                public static double Blend(double first, double second) => 0.75 * first + 0.25 * second;
            }
            extension(ref double p) { public void Absorb(double q) => p = Math.Sin($pq); }
            extension(ReadOnlySpan<double> all) { public double Ends => all[0] * all[^1]; }
            extension(int count) { public int Next => (count + 1) % 3; }
        }
        """,
        "",
        ["$place.Absorb($real);", "$place = Math.Sin(((double)$datum).With($real));", "u[($count).Next] = ((double)$real).Bent;"],
        ["((double)$real).Bent", "($small).With($small)", "(((double)$datum).Bent * x.Ends)", "double.Blend($real, u.Ends)", "x[($count).Next]"]);

    private static readonly RandomProgramConstruct Closures = new(
        "",
        """
        double gain = $datum, held = x[2];
        int turns = 0;
        Func<double, double> bend = p => { double q = gain + held; return $pq; };
        Func<int> turn = () => turns++ % 3;
        Action<double> absorb = q => { double p = held + c; held = Math.Sin($pq); };
        """,
        ["gain = $datum;", "gain *= -0.5;", "held = $small;", "absorb($real);", "u[turn()] = Math.Sin(bend($small));"],
        ["bend($small)", "(held * bend($datum))", "(x[turn()] * gain)", "(held * (turns % 4))"]);

    private static readonly RandomProgramConstruct References = new(
        """
        static class Refs
        {
            public static void Stir(ref double p, ref double q) { p = Math.Sin($pq); q = Math.Cos($pq); }
            public static double Watch(in double p, ref double q) { q = Math.Sin($pq); return p * q; }
            public static void Split(double p, out double low, out double high) { low = Math.Sin(p); high = low * Math.Cos(p); }
        }
        """,
        "ref double alias = ref $place; ref readonly double view = ref $place;",
        ["Refs.Stir(ref $place, ref $place);", "Refs.Stir(ref alias, ref $place);", "Refs.Split($real, out $place, out $place);", "alias = $small;"],
        ["(alias * view)", "Refs.Watch(in $place, ref $place)", "Refs.Watch(in view, ref alias)", "Refs.Watch($small, ref $place)"]);

    private static readonly RandomProgramConstruct Recursion = new(
        """
        static class Deep
        {
            public static double Chain(double p, double q, int depth) => depth == 0 ? $pq : Math.Sin(Chain(q, $pq, depth - 1) + p);
            public static double Tree(ReadOnlySpan<double> all) => all.Length == 1 ? all[0] : Math.Sin(Tree(all[..(all.Length / 2)]) - Tree(all[(all.Length / 2)..]));
            public static void Settle(ref double p, double q, int depth) { p = Math.Sin($pq); if (depth > 0) Settle(ref p, q * p, depth - 1); p *= q; }
        }
        """,
        "",
        ["Deep.Settle(ref $place, $small, $count);", "$place = Math.Sin(Deep.Chain($small, $small, $count));", "$place = Deep.Tree(u);"],
        ["Deep.Chain($small, $small, $count)", "Deep.Tree(x[..(2 + $count)])", "Deep.Tree(v[($count)..])"]);

    private static readonly RandomProgramConstruct LargeHelpers = new(
        """
        static class Large
        {
            public static (double First, double Second) Both(double p, double q, int times)
            {
                p = $pq + $pq;
                q = $pq * $pq;
                for (int k = 0; k < times; k++) { p = $pq; q = $pq - $pq; }
                if (q > 0.456) return (Math.Sin(p), Math.Sin($pq));
                p = $pq * $pq;
                return (Math.Sin($pq), Math.Sin(p + $pq));
            }
        }
        """,
        "(b, c) = Large.Both($small, $small, $count);",
        ["($place, $place) = Large.Both($small, $datum, $count);", "$place = Large.Both($datum, $small, 1).Second;"],
        ["Large.Both($small, $small, $count).First", "Large.Both(Large.Both($small, 0.5, 0).Second, $datum, 2).Second"]);

    private static readonly RandomProgramConstruct Searches = new(
        """
        static class Table
        {
            public static readonly double[] Knots = [-1.5, -0.61, -0.13, 0.27, 0.71, 1.5], Heights = [0.3, -0.2, 0.9, 0.1, -0.7, 0.4];
            public static int Cell(double p) { int found = Array.BinarySearch(Knots, p); return found < 0 ? ~found - 1 : found; }
            public static double At(double p) { int k = Cell(p); return double.Lerp(Heights[k], Heights[k + 1], (p - Knots[k]) / (Knots[k + 1] - Knots[k])); }
        }
        """,
        "",
        ["$place = Table.At($small);", "u[Table.Cell($small)] = $small;", "$place *= Table.Heights[~Table.Knots.AsSpan().BinarySearch($small)];"],
        ["Table.At($small)", "x[Table.Cell($small)]", "(Table.At($datum) * $real)"]);

    public static RandomProgramConstruct[] All { get; } =
        [Structs, Classes, ArraysOfStructs, Generics, Interfaces, Extensions, Closures, References, Recursion, LargeHelpers, Searches];
}
