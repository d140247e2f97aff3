using System.Globalization;
using Column = Microsoft.ML.DataViewSchema.Column;

namespace Composable;

/// <summary>A type that cells may have. A cursor gives values only in their own type, so each type gets code of its own here.</summary>
internal abstract class ItemType
{
    private static readonly Dictionary<Type, ItemType> Known = new ItemType[]
    {
        Number<float>(), Number<double>(),
        Number<sbyte>(), Number<short>(), Number<int>(), Number<long>(),
        Number<byte>(), Number<ushort>(), Number<uint>(), Number<ulong>(),
        new Typed<bool>(static truth => truth ? 1 : 0, static truth => (truth ? "true" : "false").AsMemory()),
        new Typed<ReadOnlyMemory<char>>(static _ => double.NaN, static text => text),
    }.ToDictionary(static type => type.RawType);

    protected abstract Type RawType { get; }

    /// <summary>Null for a type that is neither number nor text, such as a date.</summary>
    public static ItemType? Of(DataViewType type) => Known.GetValueOrDefault(type.RawType);

    public abstract Func<double> Numbers(DataViewRow row, Column column);

    public abstract Func<ReadOnlyMemory<char>> Texts(DataViewRow row, Column column);

    public abstract VectorGetter Vectors(DataViewRow row, Column column);

    /// <summary>The items of an annotation that is a vector, as texts.</summary>
    public abstract string[] Names(DataViewSchema.Annotations annotations, Column annotation);

    private static Typed<TItem> Number<TItem>()
        where TItem : INumber<TItem> => new(
            double.CreateTruncating,
            static number => TItem.IsNaN(number) ? default : number.ToString(null, CultureInfo.InvariantCulture).AsMemory());

    private sealed class Typed<TItem>(Func<TItem, double> toNumber, Func<TItem, ReadOnlyMemory<char>> toText) : ItemType
    {
        protected override Type RawType => typeof(TItem);

        public override Func<double> Numbers(DataViewRow row, Column column) => Converted(row.GetGetter<TItem>(column), toNumber);

        public override Func<ReadOnlyMemory<char>> Texts(DataViewRow row, Column column) =>
            Converted(row.GetGetter<TItem>(column), toText);

        public override VectorGetter Vectors(DataViewRow row, Column column)
        {
            var get = row.GetGetter<VBuffer<TItem>>(column);
            VBuffer<TItem> vector = default;
            return entries =>
            {
                get(ref vector);
                var values = vector.GetValues();
                var indices = vector.GetIndices();
                for (int entry = 0; entry < values.Length; entry++)
                    entries.Add((vector.IsDense ? entry : indices[entry], toNumber(values[entry])));

                return vector.Length;
            };
        }

        public override string[] Names(DataViewSchema.Annotations annotations, Column annotation)
        {
            VBuffer<TItem> vector = default;
            annotations.GetGetter<VBuffer<TItem>>(annotation)(ref vector);
            return [.. vector.DenseValues().Select(item => toText(item).ToString())];
        }

        private static Func<TResult> Converted<TResult>(ValueGetter<TItem> get, Func<TItem, TResult> convert)
        {
            TItem item = default!;
            return () =>
            {
                get(ref item);
                return convert(item);
            };
        }
    }
}
