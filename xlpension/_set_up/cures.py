"""Advice that the check and the macros share. It must suit a user of the installer, who has no pip."""

# xlwings' DLL says this in English on any Windows, and then gives Windows' own reason in the user's language.
# What it starts is cmd.exe, which is always there, so the cause is a security rule and not a missing file.
PYTHON_REFUSED = "Could not create Python process"
DEFENDER_RULE_ID = "d4f940ab-401b-4efc-aadc-ad5f3c50688a"
DEFENDER_RULE = (
    f'Microsoft Defender\'s rule "Block all Office applications from creating child processes" '
    f"({DEFENDER_RULE_ID})"
)
ASK_IT = (
    "Reinstalling will not help. Only your IT department can decide to let Excel start Python. The .xlsx "
    "workbooks and the xlpension command work without it."
)
PYTHON_REFUSED_CURE = (
    f"Windows would not let Excel start Python. The usual cause is {DEFENDER_RULE}. {ASK_IT}"
)
USE_X64_PYTHON = "Use xlpension's installer, or the 64-bit Python for Intel and AMD, even on an Arm computer."
INSTALL_AGAIN = "Run xlpension's installer again, or install xlpension again with pip."


def reinstall(requirement: str) -> str:
    """How to install one library again. `requirement` is what to ask pip for."""
    return (
        "Run xlpension's installer again. If you used pip instead, run: "
        f"python -m pip install --force-reinstall --no-deps {requirement}"
    )
