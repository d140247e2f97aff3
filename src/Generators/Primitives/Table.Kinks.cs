using Composable.Generators.Derivatives;
using Composable.Generators.Emitting.Formulas;
using Composable.Generators.Representation;
using static Composable.Generators.Primitives.Singularity;

namespace Composable.Generators.Primitives;

// The functions that take a cycle or two and cannot overflow, of which most have kinks or steps.
internal static partial class Table
{
    private static Primitive[] Kinks() =>
    [
        Cheap("Abs", 1, Plain("Abs"), static (_, f, dx, _) => (f.A < f.Of(0)).Choose(-dx, dx), AtZero(static (piece, f) => piece.Abs(f.A))),
        Cheap("Max", 2, Plain("Max"), static (_, f, dx, dy) => (f.A >= f.B).Choose(dx, dy), AtEquality(Greater)),
        Cheap("Min", 2, Plain("Min"), static (_, f, dx, dy) => (f.A < f.B).Choose(dx, dy), AtEquality(Lesser)),
    ];

    private static Primitive[] Roundings() =>
    [
        Rounding("Floor", IsWhole, static (piece, f) => piece.Floor(f.A)),
        Rounding("Ceiling", IsWhole, static (piece, f) => -piece.Floor(-f.A)),
        Rounding("Truncate", IsWhole, static (piece, f) => piece.Less(f.A, f.Of(0)).Choose(-piece.Floor(-f.A), piece.Floor(f.A))),
        Rounding(
            "Round",
            static f => (f.A - f).Abs().IsEqualTo(f.Of(0.5)),
            static (piece, f) => piece.Less(0.5 + f, f.A).Choose(1 + f, piece.Less(f.A, -0.5 + f).Choose(-1 + f, f))),
    ];

    private static Primitive[] InnerOfKinks() =>
    [
        // The two halves of Clamp. Unlike Max and Min, they ignore a limit that is NaN and keep the sign of a zero.
        Cheap("AtLeast", 2, Forms.Composed(static (x, y) => (x < y).Choose(y, x)),
            static (_, f, dx, dy) => (f.A < f.B).Choose(dy, dx), AtEquality(Greater)),
        Cheap("AtMost", 2, Forms.Composed(static (x, y) => (x > y).Choose(y, x)),
            static (_, f, dx, dy) => (f.A > f.B).Choose(dy, dx), AtEquality(Lesser)),
        Cheap(SignBit, 1, Forms.Exact(ScalarSignBit, VectorSignBit), Level, AtZero(SignBeside)),
        Cheap(ToFloat, 1, Forms.Exact(ScalarToFloat, Forms.OfLibrary(ToFloat)), static (_, _, dx, _) => dx, kink: null),
        Cheap(Direction, 1, Forms.Exact(Forms.OfLibrary(Direction), Forms.OfLibrary(Direction)), Level, kink: null),
    ];

    private static Primitive Cheap(string name, int arity, Forms forms, Slope slope, Kink? kink) =>
        new(name, arity, forms, slope) { Cost = 1, Singularity = None, Kink = kink };

    private static Primitive Rounding(string name, Func<Term, Term> isTied, Func<NearbyPiece, Term, Term> piece) =>
        Cheap(name, 1, Forms.Exact(Forms.OfNumber(name), Forms.OfLibrary(name)), Level, new(isTied, piece, IsRounding: true));

    private static Forms Plain(string name) => Forms.Exact(Forms.OfNumber(name), Forms.OfVector(name));

    private static string ScalarSignBit(Dialect dialect, string[] x) => $"{dialect.Number}.CopySign({dialect.Constant(1)}, {x[0]})";

    private static string VectorSignBit(Dialect dialect, string[] x) => $"{Aliases.Vector}.CopySign({dialect.RealVector}.One, {x[0]})";

    private static string ScalarToFloat(Dialect dialect, string[] x) =>
        $"{dialect.Number}.CreateTruncating(float.CreateTruncating({x[0]}))";

    private static Term Level(ChainRule rule, Term f, Term dx, Term dy) => f.Of(0);

    private static Term IsWhole(Term f) => f.A.IsEqualTo(f);

    private static Kink AtZero(Func<NearbyPiece, Term, Term> piece) => new(static f => f.A.IsZero(), piece);

    private static Kink AtEquality(Func<NearbyPiece, Term, Term> piece) => new(static f => f.A.IsEqualTo(f.B), piece);

    private static Term SignBeside(NearbyPiece piece, Term f) =>
        piece.Less(f.A, f.Of(0)).Choose(f.Of(-1), piece.Less(f.Of(0), f.A).Choose(f.Of(1), f));

    private static Term Greater(NearbyPiece piece, Term f) => piece.Less(f.A, f.B).Choose(f.B, f.A);

    private static Term Lesser(NearbyPiece piece, Term f) => piece.Less(f.B, f.A).Choose(f.B, f.A);
}
