using System.Runtime.CompilerServices;

namespace Composable.Authoring;

public static partial class FormulaMath
{
    /// <summary>The multipliers of the MurmurHash3 finaliser, which leaves no simple relation among neighbouring indices.</summary>
    private const uint FirstMixer = 0x85EBCA6B, SecondMixer = 0xC2B2AE35;

    /// <summary>A variable's entry, between 1 and 2, of the direction along which ties are settled.</summary>
    [MethodImpl(Compile.Inline)]
    public static double TieDirection(int index)
    {
        uint bits = (uint)index * FirstMixer;
        bits = (bits ^ (bits >> 13)) * SecondMixer;
        return 1 + ((bits >> 1) * (1.0 / int.MaxValue));
    }

    /// <inheritdoc cref="TieDirection(int)"/>
    [MethodImpl(Compile.Inline)]
    public static Vector<double> TieDirection(Vector<int> index)
    {
        var bits = Vector.AsVectorUInt32(index) * FirstMixer;
        bits = (bits ^ (bits >> 13)) * SecondMixer;
        return Vector<double>.One + (FormulaLanes.ToReal<double>(Vector.AsVectorInt32(bits >> 1)) * (1.0 / int.MaxValue));
    }
}
