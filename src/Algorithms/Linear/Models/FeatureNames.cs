using static System.FormattableString;

namespace Composable;

/// <summary>Names features after their columns and levels or their vectors' slots, or else by their indices in the source.</summary>
internal sealed class FeatureNames(DataLayout layout)
{
    public const string Intercept = "(intercept)";

    private readonly (SourceColumn Column, string? Level)[] _sources =
        [.. layout.Columns.SelectMany(static column => column.Levels?.Select(level => (column, (string?)level)) ?? [(column, null)])];

    public string this[int feature]
    {
        get
        {
            if (feature < layout.SlotNames.Count && layout.SlotNames[feature].Length > 0)
                return layout.SlotNames[feature];
            if (feature >= _sources.Length)
                return Invariant($"feature {feature + layout.FirstIndex}");

            var (column, level) = _sources[feature];
            string name = layout.HasHeader ? column.Name : $"column {column.Name}";
            return level is null ? name : $"{name}={(level.Length == 0 ? "(empty)" : level)}";
        }
    }
}
