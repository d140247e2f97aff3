using System.Text.RegularExpressions;

namespace Composable;

/// <summary>Rewrites the ways in which spreadsheets, ledgers and printers write a number's sign as a plain sign in front.</summary>
internal static partial class SignForms
{
    public static string Plain(string cell)
    {
        // Where people write from right to left, programs put an invisible mark of direction before the sign.
        cell = cell.TrimStart('\u200E', '\u200F', '\u061C');

        // A spreadsheet would run -3.5 as a formula, so exporters put an apostrophe before it.
        if (cell is ['\'' or '’', var guarded, ..] && (IsMinus(guarded) || guarded == '+'))
            cell = cell[1..];
        if (cell is [var first, _, ..] && (IsMinus(first) || first == '+'))
            return first is '-' or '+' ? cell : "-" + cell[1..];
        if (!cell.AsSpan().ContainsAny("-+−–"))
            return cell;

        if (WholeAmount().Match(cell) is { Success: true } whole)
            return cell.Remove(whole.Index, whole.Length);

        return Trailing().Match(cell) is { Success: true, Groups: var parts }
            ? $"{(parts["sign"].Value == "+" ? "+" : "-")}{parts["number"]}{parts["money"]}"
            : cell;
    }

    private static bool IsMinus(char letter) => letter is '-' or '−' or '–' or '‐' or '‑' or '－';

    /// <summary>In German prices such as 12,- the dash stands for no cents, and is no sign.</summary>
    [GeneratedRegex(@"(?<=[0-9])[.,][-–]{1,2}(?=\s?(\p{Sc}|[A-Z]{3})?$)")]
    private static partial Regex WholeAmount();

    /// <summary>A plus counts only after decimals, since 65+ names a group.</summary>
    [GeneratedRegex(
        @"^(?<number>[^-+−–]*[0-9](\s?[%\p{Sc}]|\s[A-Z]{3})?)\s?(?<sign>[-−–]|(?<=[.,][0-9]{2}\s?)\+)(?<money>\s?[%\p{Sc}]|\s[A-Z]{3})?$")]
    private static partial Regex Trailing();
}
