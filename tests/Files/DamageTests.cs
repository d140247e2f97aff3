using System.Text;

namespace Composable.Tests.Files;

/// <summary>Files as a download that was cut off leaves them, and whole ones that look alike.</summary>
public sealed class DamageTests
{
    private const int RowsOfMember = 20;

    private static readonly byte[] First = LibsvmTests.Gzip(Table.Random(RowsOfMember, 3, seed: 1).ToLibsvm());
    private static readonly byte[] Second = LibsvmTests.Gzip(Table.Random(RowsOfMember, 3, seed: 2).ToLibsvm());

    /// <summary>A member without text, such as bgzip ends a file with.</summary>
    private static readonly byte[] Empty = [0x1F, 0x8B, 8, 0, 0, 0, 0, 0, 0, 3, 3, 0, .. new byte[8]];

    [Theory]
    [InlineData(0)]
    [InlineData(700)]
    public void Gzip_that_is_cut_within_any_member_is_refused(int zeros)
    {
        byte[] whole = [.. First, .. Second];

        // The last two bytes of a member are zeros here, so a cut among them is no loss.
        for (int length = 2; length < whole.Length - 2; length += length % First.Length < 30 ? 1 : 7)
        {
            if (length < First.Length - 2 || length > First.Length)
                AssertDamaged([.. whole[..length], .. new byte[zeros]]);
        }
    }

    [Fact]
    public void Gzip_with_a_hole_or_a_foreign_tail_is_refused()
    {
        AssertDamaged([.. First, .. new byte[512], .. First]);
        AssertDamaged([.. First, .. "1 1:1\n"u8, .. new byte[8]]);
        AssertDamaged([.. First[..100], .. Empty]);
        AssertDamaged([.. First[..^1]]);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(8)]
    [InlineData(40_000)]
    public void Whole_members_are_read_and_zeros_after_them_are_pointed_out(int zeros)
    {
        foreach (byte[] whole in (byte[][])[[.. First, .. Second], [.. First, .. Empty, .. Second, .. Empty]])
        {
            List<string> notices = [];
            var data = DataFile.Load<double>(new MemoryStream([.. whole, .. new byte[zeros]]), new() { Notice = notices.Add });
            Assert.Equal(2 * RowsOfMember, data.Rows);
            Assert.Equal(zeros > 0, notices[0].Contains($"has {zeros} zero bytes", StringComparison.Ordinal));
        }
    }

    [Theory]
    [InlineData("x,y\n1,yes\n2,no\n3,ye")]
    [InlineData("1 1:1\n-1 1:2 # a comm")]
    public void Plain_text_that_ends_in_zeros_is_refused(string text) =>
        AssertDamaged([.. Encoding.UTF8.GetBytes(text), 0, 0, 0]);

    private static void AssertDamaged(byte[] bytes) =>
        Assert.Contains(
            "damaged or cut short", Assert.Throws<DataFormatException>(() => DataFile.Load<double>(new MemoryStream(bytes))).Message);
}
