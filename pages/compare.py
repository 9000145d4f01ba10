from mofalr.ui.pages.compare.page import show

show()
