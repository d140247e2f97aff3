using Composable.Generators.Derivatives;
using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading.Formulas;

/// <summary>What a cast to an integer does to a decimal or a wider integer that is held as a real number.</summary>
internal static class Conversions
{
    public static Term ToInteger(Term value, ITypeSymbol? from, ITypeSymbol? to)
    {
        if (Range(to) is not var (least, count))
            return value;

        if (from?.SpecialType == SpecialType.System_Decimal)
            return value.Call("Truncate");

        return value - (count * (1 / count * (-least + value)).Call("Floor"));
    }

    private static (double Least, double Count)? Range(ITypeSymbol? type) => type?.SpecialType switch
    {
        SpecialType.System_SByte => Between(sbyte.MinValue, sbyte.MaxValue),
        SpecialType.System_Byte => Between(0, byte.MaxValue),
        SpecialType.System_Int16 => Between(short.MinValue, short.MaxValue),
        SpecialType.System_UInt16 or SpecialType.System_Char => Between(0, ushort.MaxValue),
        SpecialType.System_Int32 => Between(int.MinValue, int.MaxValue),
        SpecialType.System_UInt32 => Between(0, uint.MaxValue),
        SpecialType.System_Int64 => Between(long.MinValue, long.MaxValue),
        SpecialType.System_UInt64 => Between(0, ulong.MaxValue),
        _ => null,
    };

    private static (double, double) Between(double least, double most) => (least, most - least + 1);
}
