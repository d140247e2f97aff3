extern alias generators;

using generators::Composable.Generators.Reading.Formulas;
using Microsoft.CodeAnalysis;
using Conversion = Microsoft.CodeAnalysis.CSharp.Conversion;

namespace Composable.Tests.Language;

/// <summary>Fails when a newer Roslyn has a kind of construct that the derivative compiler has not classed.</summary>
public class ConstructKindTests
{
    /// <summary>These say how a conversion is used, and not what it does.</summary>
    private static readonly string[] Modes = [nameof(Conversion.Exists), nameof(Conversion.IsImplicit), nameof(Conversion.IsExplicit)];

    [Fact]
    public void Each_kind_of_operation_is_classed() => Assert.Empty(Unclassed<OperationKind>(Constructs.Of));

    [Fact]
    public void Each_kind_of_method_is_classed() => Assert.Empty(Unclassed<MethodKind>(Constructs.Of));

    [Fact]
    public void Each_kind_of_symbol_is_classed() => Assert.Empty(Unclassed<SymbolKind>(Constructs.Of));

    [Fact]
    public void Each_kind_of_conversion_is_classed()
    {
        var tests = typeof(Conversion).GetProperties().Where(property => property.PropertyType == typeof(bool)).Select(property => property.Name);
        Assert.Equal(tests.Except(Modes).Order(), Constructs.Conversions.Select(conversion => conversion.Name).Order());
    }

    [Fact]
    public void A_kind_from_the_future_is_unknown() => Assert.Equal(Treatment.Unknown, Constructs.Of(Enum.GetValues<OperationKind>().Max() + 100));

    private static IEnumerable<TKind> Unclassed<TKind>(Func<TKind, Treatment> classify)
        where TKind : struct, Enum => Enum.GetValues<TKind>().Where(kind => classify(kind) == Treatment.Unknown);
}
