from mofalr.ui.pages.tune import show

show()
