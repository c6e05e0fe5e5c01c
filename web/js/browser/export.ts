// Handing text to the user.

export async function copyText(text: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
  } catch (cause) {
    throw new Error(
      "The browser does not allow copying here. Select the text, or download it.",
      { cause },
    );
  }
}

export function download(
  name: string,
  text: string,
  type = "text/plain",
): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
